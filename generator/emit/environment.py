"""Render the Jinja templates, with the filters and global names that they use."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2

from .. import __version__
from ..notation.display import in_ascii
from ..runtime.python.profiles.scan import CHOICES
from ..spec.atlas_folder import FIELDS
from . import text
from .columns import by_position, parameters, scan_of, with_choices_numbered

_PACKAGE = Path(__file__).resolve().parent.parent
# Installed, the templates are inside the package; in a checkout, beside it.
TEMPLATES = next(
    folder for folder in (_PACKAGE / "templates", _PACKAGE.parent / "templates") if folder.is_dir()
)
RUNTIME = _PACKAGE / "runtime"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES),
        undefined=jinja2.StrictUndefined,
        autoescape=jinja2.select_autoescape(["html.j2", "svg.j2"], default_for_string=False),
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    filters = [
        in_ascii,
        text.bare,
        text.c_comment,
        text.columns,
        text.comment,
        text.docstring,
        text.indexed,
        text.inert,
        text.latex,
        text.literal,
        text.paragraphs,
        text.plain,
        text.remarked,
        text.wrap,
    ]
    environment.filters.update({function.__name__: function for function in filters})
    functions = (by_position, parameters, scan_of, with_choices_numbered)
    environment.globals |= {function.__name__: function for function in functions}
    environment.globals |= {"version": __version__, "CHOICES": CHOICES, "zip": zip}
    environment.globals["atlas_fields"] = FIELDS
    return environment


def render(template: str, **context: Any) -> str:
    return _environment().get_template(template).render(context)
