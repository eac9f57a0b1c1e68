"""Build GSW's editions and call them, by the record of GSW's signatures and not by the rules.

Each edition has `run`, which takes pairs of a function's name and its arguments by name, and gives
each call's results as a list of arrays.
"""

import ctypes
import fcntl
import re
from functools import cache
from typing import NamedTuple

import numpy as np
import pytest
from support import DATA, run

from seaeos import gsw
from seaeos_gen import cli
from seaeos_gen.emit.editions.interface import interfaces

_WORD = re.compile(r"(>?)(\w+):?(\w*)(\[\])?(\??)")


class Recorded(NamedTuple):
    name: str
    is_result: bool
    type: str
    is_array: bool
    is_optional: bool


class Signature(NamedTuple):
    returns: str
    parameters: list[Recorded]
    gives_9e15: bool


@cache
def record(edition):
    found = {}
    for line in (DATA / "gsw_signatures.txt").read_text().splitlines():
        own, name, returns, *words = line.split()
        if own == edition:
            parts = (_WORD.fullmatch(word).groups() for word in words)
            parameters = [
                Recorded(name, bool(is_result), kind or "real", bool(is_array), bool(is_optional))
                for is_result, name, kind, is_array, is_optional in parts
            ]
            found[f"gsw_{name.rstrip('!')}"] = Signature(returns, parameters, name.endswith("!"))
    return found


def cmake(source, build, *options):
    run("cmake", "-S", source, "-B", build, *options)
    run("cmake", "--build", build, "--parallel", "2")


class Python:
    def run(self, calls):
        results = (getattr(gsw, name)(**arguments) for name, arguments in calls)
        return [list(own) if isinstance(own, tuple) else [own] for own in results]


class _Compiled:
    """A function along a cast takes the arrays whole. Any other is called point by point."""

    def run(self, calls):
        return [self._on_arrays(*call) for call in calls]

    def _on_arrays(self, name, arguments):
        signature = record(self.edition)[name]
        if any(own.is_array for own in signature.parameters):
            return self.call(name, arguments)[1]
        points = (
            dict(zip(arguments, own, strict=True)) for own in np.broadcast(*arguments.values())
        )
        return list(np.array([np.ravel(self.call(name, point)[1]) for point in points]).T)

    def _buffers(self, name, arguments):
        """An array for each parameter. A result that is given as None is left out."""
        signature = record(self.edition)[name]
        lengths = [
            len(arguments[p.name])
            for p in signature.parameters
            if p.is_array and p.name in arguments
        ]
        length = max(lengths[-1] - bool(re.search("nsquared|turner", name)), 0) if lengths else 1
        buffers = {}
        for own in signature.parameters:
            value = arguments.get(own.name, np.full(length, -7.0) if own.is_result else None)
            kind = float if own.type == "real" else np.intc
            buffers[own.name] = None if value is None else np.array(value, kind)
        results = [buffers[p.name] for p in signature.parameters if p.is_result]
        return buffers, [own for own in results if own is not None], length


class C(_Compiled):
    edition = "c"

    def __init__(self, library):
        self.library = ctypes.CDLL(str(library))

    def call(self, name, arguments):
        """Returns the function's own value, and its results."""
        signature, function = record("c")[name], self.library[name]
        kinds = {"real": ctypes.c_double, "integer": ctypes.c_int, "pointer": ctypes.c_void_p}
        function.restype = kinds.get(signature.returns)
        buffers, results, _ = self._buffers(name, arguments)
        value = function(*(
            getattr(buffers[own.name], "ctypes", None) if own.is_array or own.is_result
            else kinds[own.type](buffers[own.name].item())
            for own in signature.parameters
        ))  # fmt: skip
        return value, results or [value]


class Fortran(_Compiled):
    """Each procedure is reached through one that passes every argument by GSW's keyword."""

    edition = "fortran"

    def __init__(self, build, names):
        (build / "through.f90").write_text("".join(map(self._through, names)))
        run(
            *("gfortran", "-shared", "-fPIC", "-ffree-line-length-none", "-Imodules"),
            *("through.f90", "libgsw.a", "-o", "through.so"),
            cwd=build,
        )
        self.library = ctypes.CDLL(str(build / "through.so"))

    @staticmethod
    def _through(name):
        returns, parameters, _ = record("fortran")[name]
        call = f"{name}({', '.join(f'{own.name}={own.name}' for own in parameters)})"
        lines = [
            f"subroutine through_{name}(sizes, answer, {', '.join(p.name for p in parameters)})",
            "use gsw_mod_kinds; use gsw_mod_toolbox; implicit none",
            "integer :: sizes(0:*); real(r8) :: answer(sizes(0))",
            *(
                f"{own.type.replace('real', 'real(r8)')}{', optional' * own.is_optional} :: "
                f"{own.name}{f'(sizes({n}))' * own.is_array}"
                for n, own in enumerate(parameters, 1)
            ),
            f"call {call}" if returns == "-" else f"answer = {call}",
        ]
        return "\n".join([*lines, "end subroutine\n"])

    def call(self, name, arguments):
        buffers, results, length = self._buffers(name, arguments)
        answer = np.zeros(length if record("fortran")[name].returns == "real[]" else 1)
        sizes = np.array(list(map(np.size, (answer, *buffers.values()))), np.intc)
        pointers = (getattr(own, "ctypes", None) for own in (sizes, answer, *buffers.values()))
        self.library[f"through_{name}_"](*pointers)
        return None, results or [answer]


_STRICT = (
    "-DCMAKE_C_FLAGS=-Wall -Wextra -pedantic -Werror",
    "-DCMAKE_Fortran_FLAGS=-Wall -std=f2008 -pedantic -Werror",
)


@pytest.fixture(scope="session")
def built(tmp_path_factory, worker_id):
    """Gives the folder in which a target is generated, built and installed, once for all."""
    root = tmp_path_factory.getbasetemp()
    root = root if worker_id == "master" else root.parent

    def folder_of(target):
        folder = root / f"built-{target}"
        with (root / f"{target}.lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (folder / "prefix").exists():
                assert cli.main(["generate", "--target", target, "--out", str(folder)]) == 0
                cmake(folder / target, folder / "build", *_STRICT, "-DCMAKE_INSTALL_LIBDIR=lib")
                run("cmake", "--install", folder / "build", "--prefix", folder / "prefix")
        return folder

    return folder_of


@pytest.fixture(scope="session")
def edition_named(built, tmp_path_factory):
    @cache
    def loaded(name):
        if name == "python":
            return Python()
        prefix = built(f"gsw-{name}") / "prefix"
        if name == "c":
            return C(prefix / "lib" / "libgswteos-10.so")
        folder = tmp_path_factory.mktemp("through")
        (folder / "modules").symlink_to(prefix / "include" / "gsw")
        (folder / "libgsw.a").symlink_to(prefix / "lib" / "libgsw.a")
        return Fortran(folder, [own.name for own in interfaces(name)])

    return loaded
