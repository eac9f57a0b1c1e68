"""Settings for Sphinx. The pages are plain Markdown, so what only the site needs is added here."""

import re
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert

project = html_title = "seaeos"
copyright = "2026, the seaeos developers"
extensions = ["myst_parser"]
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
html_theme = "furo"
html_math_renderer = "mathml"
highlight_language = "none"
# A quote or a dash in the manual is often part of a command.
smartquotes = False

# The order of the manual.
PARTS = {
    "": "self",
    "Guides": "casts model-output models own-equation auditing standing-in",
    "The library": "api inputs profiles salinity ice single equations gsw performance platforms",
    "The command": "variants targets derivations audit fit",
    "Internals": "internals extending notation development",
}


def _menu(caption: str, pages: list[str]) -> str:
    return "\n".join(["\n```{toctree}", ":hidden:", f":caption: {caption}", *pages, "```\n"])


def _prepare(app: Any, page: str, source: list[str]) -> None:
    """Give a page its part of the menu, and each example file its name as a caption."""
    text = re.sub(r"<!-- file: (\S+) -->\n```(\w+)", r"```{code-block} \2\n:caption: \1", source[0])
    if page == "index":
        text += "".join(_menu(caption, pages.split()) for caption, pages in PARTS.items())
    if page == "api":
        text += _menu("", re.findall(r"\]\((api/\w+)\.md\)", text))
    source[0] = text.replace(":caption: \n", "")


def _typeset(writer: Any, node: nodes.Element) -> None:
    """Write a formula as MathML, which a browser shows with no script and no network."""
    display = "block" if isinstance(node, nodes.math_block) else "inline"
    writer.body.append(convert(node.astext(), display=display))
    raise nodes.SkipNode


def setup(app: Any) -> None:
    app.connect("source-read", _prepare)
    app.add_html_math_renderer("mathml", (_typeset, None), (_typeset, None))
