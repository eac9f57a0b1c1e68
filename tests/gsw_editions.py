"""Build GSW's editions and call them, by the record of GSW's signatures and not by the rules.

Each edition has `run`, which takes pairs of a function's name and its arguments by name, and gives
each call's results as a list of arrays.
"""

import ctypes
import fcntl
import re
import tempfile
from functools import cache
from pathlib import Path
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
    is_marked: bool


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


class _Interpreted:
    """All the calls go into one script. Their numbers pass through files, so no bit is lost."""

    def __init__(self, folder):
        self.folder = folder

    def run(self, calls):
        numbers, lines = [], []
        for name, arguments in calls:
            texts = {}
            for key, value in arguments.items():
                if isinstance(value, str):
                    texts[key] = f"'{value}'"
                    continue
                rows, columns = (*np.shape(value), 1, 1)[:2]
                texts[key] = f"take({len(numbers)}, {rows}, {columns})"
                numbers += np.ravel(value, "F").tolist()
            lines.append(self.line(name, texts))
        with tempfile.TemporaryDirectory() as folder:
            np.array(numbers, float).tofile(Path(folder, "in"))
            self.evaluate("\n".join([self.before, *lines, self.after]), folder)
            given = iter(np.fromfile(Path(folder, "out")))

        def result():
            shape = int(next(given)), int(next(given))
            return np.fromiter(given, float, np.prod(shape)).reshape(shape, order="F")

        return [[result() for _ in range(int(next(given)))] for _ in calls]


class Octave(_Interpreted):
    before = """x = fread(fopen('in'), 'double'); out = fopen('out', 'w');
        take = @(start, m, n) reshape(x(start + (1:m * n)), m, n);
        function give(out, name, varargin)
            results = cell(1, nargout(name)); [results{:}] = feval(name, varargin{:});
            fwrite(out, numel(results), 'double');
            cellfun(@(own) fwrite(out, [size(own), own(:)'], 'double'), results);
        end"""
    after = "fclose(out);"

    def line(self, name, arguments):
        return f"give(out, '{name}', {', '.join(arguments.values())});"

    def evaluate(self, script, folder, **environment):
        Path(folder, "script.m").write_text(f"addpath('{self.folder}');\n{script}\n")
        return run(
            "octave", "--no-gui", "--quiet", "--no-history", "script.m", cwd=folder, **environment
        )


class R(_Interpreted):
    before = """x <- readBin("in", "double", file.size("in") / 8); out <- file("out", "wb")
        take <- function(start, m, n) drop(matrix(x[start + seq_len(m * n)], m, n))
        give <- function(results) {
            results <- if (is.list(results)) results else list(results)
            stopifnot(!is.nan(unlist(results)))
            each <- lapply(results, function(own) c(NROW(own), NCOL(own), own))
            writeBin(as.double(c(length(results), unlist(each))), out)
        }"""
    after = "close(out)"

    def line(self, name, arguments):
        return f"give({name}({', '.join(map(' = '.join, arguments.items()))}))"

    def evaluate(self, script, folder):
        Path(folder, "script.R").write_text(
            f"library(seaeos, lib.loc = '{self.folder}')\n{script}\n"
        )
        return run("Rscript", "--vanilla", "script.R", cwd=folder)


def _build_with_cmake(folder, target):
    cmake(folder / target, folder / "build", *_STRICT, "-DCMAKE_INSTALL_LIBDIR=lib")
    run("cmake", "--install", folder / "build", "--prefix", folder / "prefix")


def _build_mex(folder, target):
    """With clang, so that both compilers' pragmas are tried: R builds with gcc."""
    Octave(target).evaluate("seaeos_build", folder, CC="clang", CFLAGS="-O2")


def _check_r_package(folder, target):
    """The check installs the package in seaeos.Rcheck, where the tests use it."""
    run("R", "CMD", "build", target, cwd=folder)
    (archive,) = folder.glob("seaeos_*.tar.gz")
    # An empty repository stands for CRAN, which the check would otherwise ask.
    (folder / "src" / "contrib").mkdir(parents=True, exist_ok=True)
    (folder / "src" / "contrib" / "PACKAGES").touch()
    (folder / "profile").write_text(f'options(repos = c(CRAN = "{folder.as_uri()}"))\n')
    settings = {"MAKEFLAGS": "-j2", "R_PROFILE_USER": str(folder / "profile")}
    run("R", "CMD", "check", "--no-manual", archive, cwd=folder, **settings)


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
            if not (folder / "done").exists():
                assert cli.main(["generate", "--target", target, "--out", str(folder)]) == 0
                builds = {"matlab": _build_mex, "r": _check_r_package}
                builds.get(target, _build_with_cmake)(folder, target)
                (folder / "done").touch()
        return folder

    return folder_of


@pytest.fixture(scope="session")
def edition_named(built, tmp_path_factory):
    @cache
    def loaded(name):
        if name == "python":
            return Python()
        if name == "matlab":
            return Octave(built(name) / name)
        if name == "r":
            return R(built(name) / "seaeos.Rcheck")
        prefix = built(f"gsw-{name}") / "prefix"
        if name == "c":
            return C(prefix / "lib" / "libgswteos-10.so")
        folder = tmp_path_factory.mktemp("through")
        (folder / "modules").symlink_to(prefix / "include" / "gsw")
        (folder / "libgsw.a").symlink_to(prefix / "lib" / "libgsw.a")
        return Fortran(folder, [own.name for own in interfaces(name)])

    return loaded
