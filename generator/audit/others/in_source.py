"""Call the functions in a user's C or Fortran file, by compiling it with a driver program.

The file must be self-contained.
"""

import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

import numpy as np

from ...derive.catalog import Function
from ...emit.environment import render
from ...errors import BadInput
from ...spec import limits
from ...spec.document import suggest
from ...spec.text import read_text
from ...symbolic.numeric import Points
from .calls import ForeignCall, parse_call
from .in_python import CannotCall
from .results import Results

SUFFIXES = (".c", ".f", ".for", ".f90", ".f95", ".f03", ".f08")
_SECONDS = 120
_C_FLAGS = ("-Werror=implicit-function-declaration", "-Werror=incompatible-pointer-types", "-lm")
_FORTRAN_FLAGS = ("-ffree-line-length-none", "-ffixed-line-length-132")
# This promotes literals too, which hides a missing `d0`. So it is only for a bare `real`.
_AS_DOUBLES = ("-fdefault-real-8", "-fdefault-double-8")
_C_FUNCTION = r"\b(?:double|float|void)\s+(\w+)\s*\([^;{}]*\)\s*\{"
_PROCEDURE = r"(?im)^(?![c*]\s|\s*end\b)[^!\n]*?\b(?:function|subroutine)\s+(\w+)"
_MODULE = r"(?ims)^\s*module\s+(?!procedure\b)(\w+)(.*?)^\s*end\s*module"


class SourceCode:
    def __init__(self, target: str) -> None:
        self.path, self.text = Path(target), read_text(Path(target), limits.VALUES_BYTES)
        self.is_c = self.path.suffix.lower() == ".c"
        self.was_promoted = False
        self.names = list(
            dict.fromkeys(re.findall(_C_FUNCTION if self.is_c else _PROCEDURE, self.text))
        )

    def find(self, name: str) -> str | None:
        same = (own for own in self.names if own.lower() == name.lower())
        return next((own for own in same if own == name or not self.is_c), None)

    def form_of(self, name: str) -> tuple[int, bool]:
        """How many arguments the procedure `name` takes, and whether it returns a value."""
        kinds = "double|float|void" if self.is_c else "function|subroutine"
        found = re.search(rf"(?i)\b({kinds})\s+{name}\s*\(([^()]*)\)", self.text)
        if found is None:
            return 3, True
        return found[2].count(",") + 1, found[1].lower() not in ("void", "subroutine")

    def how_compiled(self, has_failed: bool) -> str:
        """A note on how the file was compiled, if that may affect the verdict; otherwise ""."""
        if self.was_promoted:
            return f"with {_AS_DOUBLES[0]}, so that each bare real and literal is a double"
        if has_failed and not self.is_c and _AS_DOUBLES[0] not in os.environ.get("FC", ""):
            return (
                "as written, so a literal with no kind has seven digits; if your model is built "
                f"otherwise, set FC='gfortran {' '.join(_AS_DOUBLES)}'"
            )
        return ""

    def by_name(self, name: str, function: Function, inputs: Points) -> list[Results]:
        """Call the file's procedure `name`, which takes the same arguments as our `function`.

        It is called as a function if there is one result, and otherwise as a subroutine whose
        results come last.
        """
        results, arguments = [r.name for r in function.results], [*function.arguments]
        text = f"{name}({', '.join(arguments + results)})"
        if len(results) == 1:
            text = f"{function.name} = {name}({', '.join(arguments)})"
        try:
            found = self.by_call(parse_call(text, [function]), inputs)
        except BadInput as error:
            raise CannotCall(str(error).partition(": ")[2]) from None
        return [own._replace(name="") for own in found]

    def by_call(self, call: ForeignCall, inputs: Points) -> list[Results]:
        if not self.find(call.name):
            raise call.error(f"{self.path} has no {call.name}; {suggest(call.name, self.names)}")
        if call.keywords or len(call.returned) > 1:
            raise call.error("C and Fortran take arguments by position, and return one value")
        count = len(next(iter(inputs.values())))
        columns = [
            np.full(count, np.nan) if position in call.received else call.value_of(argument, inputs)
            for position, argument in enumerate(call.arguments)
        ]
        # A row is the arguments and then the value. The driver gives each row back.
        rows = np.column_stack([*columns, np.full(count, np.nan)])
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch)
            self._compile(call, folder)
            rows.tofile(folder / "in")
            done = _run([str(folder / "driver")], folder)
            values = np.fromfile(folder / "out") if (folder / "out").exists() else np.empty(0)
        if done.returncode or values.size != rows.size:
            said = (done.stderr or done.stdout).strip()[:300]
            raise CannotCall(f"it stopped early, with the status {done.returncode}. {said}")
        values = values.reshape(rows.shape).T
        returned = [values[-1]] if call.returned else []
        return call.as_results(inputs, returned, {n: values[n] for n in call.received})

    def _compile(self, call: ForeignCall, folder: Path) -> None:
        """Compile the user's source with a driver for the call, into the program `folder`/driver.

        The two are compiled as one file, so that the compiler checks the call. If the call does not
        compile with doubles, floats are tried.
        """
        variable, default = ("CC", "cc") if self.is_c else ("FC", "gfortran")
        compiler = shlex.split(os.environ.get(variable) or default)
        if not shutil.which(compiler[0]):
            raise BadInput(f"--against: found no compiler named {compiler[0]}; set {variable}")
        modules = (m for m, body in re.findall(_MODULE, self.text) if self._has(body, call.name))
        context = {"call": call, "module": next(modules, ""), "source": self.text}
        attempts: list[tuple[int, tuple[str, ...]]] = [(8, _C_FLAGS), (4, _C_FLAGS)]
        name = "seaeos_driver.c" if self.is_c else self.path.name
        if self.is_c:
            (folder / "theirs").mkdir()
            (folder / "theirs" / "source.c").write_text(self.text, "utf-8")
        else:
            promoted = _FORTRAN_FLAGS + _AS_DOUBLES
            attempts = [(8, _FORTRAN_FLAGS), (8, promoted), (4, _FORTRAN_FLAGS)]
        complaints = []
        for size, flags in attempts:
            text = render(f"audit/driver.{'c' if self.is_c else 'f'}.j2", size=size, **context)
            (folder / name).write_text(text, "utf-8")
            files = (f"-I{self.path.resolve().parent}", f"./{name}", "-o", "driver")
            done = _run([*compiler, *files, *flags], folder)
            if not done.returncode:
                self.was_promoted |= _AS_DOUBLES[0] in flags
                return
            said = done.stderr.replace("theirs/source.c", self.path.name)
            complaints.append(said.strip()[:1500])
        raise call.error(f"{self.path} does not compile with this call:\n{complaints[0]}")

    @staticmethod
    def _has(text: str, name: str) -> bool:
        return name.lower() in map(str.lower, re.findall(_PROCEDURE, text))


def _run(command: list[str], folder: Path) -> subprocess.CompletedProcess[str]:
    try:
        return subprocess.run(
            command, cwd=folder, input="", capture_output=True, text=True, errors="replace",
            timeout=_SECONDS,
        )  # fmt: skip
    except subprocess.TimeoutExpired:
        raise CannotCall(f"{Path(command[0]).name} did not end within {_SECONDS} s") from None
