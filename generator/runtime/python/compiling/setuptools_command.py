"""The setuptools command that builds the C core, or lets the install go on without it."""

import runpy
from pathlib import Path

from setuptools import Extension
from setuptools.command.build_ext import build_ext


class BuildCore(build_ext):
    def run(self) -> None:
        """Build each extension, without setuptools' own search for a compiler.

        On Windows, that search would accept only Microsoft's compiler.
        """
        for extension in self.extensions:
            self.build_extension(extension)

    def build_extension(self, ext: Extension) -> None:
        package = Path(__file__).parents[2]
        compiler = runpy.run_path(str(Path(__file__).with_name("compiler.py")))
        name = Path(self.get_ext_fullpath(ext.name))
        core = package / name.name if self.inplace or self.editable_mode else name
        try:
            if not compiler["is_current"](package, core) or core.parent != package:
                compiler["build"](package, core)
        except compiler["BuildError"] as error:
            if not ext.optional:
                raise SystemExit(f"cannot build the C core: {error}") from None
            core.unlink(missing_ok=True)
            self.warn(
                f"installing without the C core, so the slower NumPy back end will run: {error}"
            )
