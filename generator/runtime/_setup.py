"""The setuptools command that builds the C core, or lets the install go on without it."""

import runpy
import shutil
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext


class BuildCore(build_ext):
    def build_extension(self, ext: Extension) -> None:
        package = Path(__file__).parent
        compiler = runpy.run_path(str(package / "_compile.py"))
        core = Path(self.get_ext_fullpath(ext.name))
        core.parent.mkdir(parents=True, exist_ok=True)
        in_place = package / core.name
        if self.editable_mode and compiler["is_current"](package, in_place):
            shutil.copy(in_place, core)
            return
        try:
            compiler["build"](package, core)
        except compiler["BuildError"] as error:
            core.unlink(missing_ok=True)
            self.warn(
                f"installing without the C core, so the slower NumPy back end will run: {error}"
            )
