"""Declares the C core, which seaeos._runtime.compiling builds. The rest is in pyproject.toml."""

import os
import re
import sysconfig
from pathlib import Path

from setuptools import Extension, setup


def description() -> str:
    """The README for a package index, where a link to one of the project's files leads nowhere."""
    text = Path(__file__).with_name("README.md").read_text(encoding="utf-8")
    text = re.sub(r"\[([^]]+)\]\((?!\w+://)([^)#]+)[^)]*\)", r"\1 (`\2`)", text)
    return f"{text}\nThe files named here are in the source distribution.\n"


if __name__ == "__main__":
    # A free-threaded Python has no stable ABI.
    is_stable = not sysconfig.get_config_var("Py_GIL_DISABLED")
    is_optional = os.environ.get("SEAEOS_BACKEND") != "c"
    core = Extension("seaeos._core", [], optional=is_optional, py_limited_api=is_stable)
    options = {"bdist_wheel": {"py_limited_api": "cp311"}} if is_stable else {}
    setup(
        ext_modules=[core],
        options=options,
        long_description=description(),
        long_description_content_type="text/markdown",
    )
