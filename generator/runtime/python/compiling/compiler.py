"""Build the C core. This file stands alone: it runs before the package can be imported."""

import importlib.util
import itertools
import os
import re
import shlex
import shutil
import signal
import subprocess
import sys
import sysconfig
import tempfile
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

MARK = b"seaeos core "
# The generator has already chosen the order of operations and which of them fuse. These come
# after a user's CFLAGS, so that nothing undoes that.
_EXACT = ("-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math")
X86_FLAGS = {
    "avx2": ("-mavx2", "-mfma"),
    "avx512": ("-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl", "-mfma"),
}
# Interleaving a long kernel's chains of multiply-adds gains a tenth. clang does so unasked.
GCC_SCHEDULING = ("-fschedule-insns", "-fsched-pressure")
# The hand-written sources: those that are compiled for each instruction set, and the others.
LOOPS = ("columns/scans", "pointwise/doubles", "pointwise/floats")
SHARED = ("columns/functions", "pointwise/instruction_sets", "pointwise/pool")
# With one of these, gcc and clang link in code that makes the whole process flush subnormals.
_FAST_MATH = ("-Ofast", "-ffast-math", "-funsafe-math-optimizations", "-mdaz-ftz")
_LOAD = (
    "import sys, importlib.util as u; spec = u.spec_from_file_location('_core', sys.argv[1]); "
    "spec.loader.exec_module(u.module_from_spec(spec))"
)
_BINDING = "../_runtime/binding/core.c"
_ZIG_TARGETS = {"win-amd64": "x86_64-windows-gnu", "win-arm64": "aarch64-windows-gnu"}


class BuildError(Exception):
    """The C core cannot be built, because there is no compiler or the compiler failed."""


class Host(NamedTuple):
    """The Python installation and the environment that the core is built for.

    `platform` is sysconfig's name, such as win-amd64.
    """

    platform: str = sysconfig.get_platform()
    environment: Mapping[str, str] = os.environ
    executable: str = sys.executable
    base_prefix: str = sys.base_prefix
    include: str = sysconfig.get_path("include")
    numpy_include: str = np.get_include()
    default_compiler: str = sysconfig.get_config_var("CC") or ""
    is_free_threaded: bool = bool(sysconfig.get_config_var("Py_GIL_DISABLED"))

    @property
    def is_windows(self) -> bool:
        return self.platform.startswith("win")

    @property
    def is_mac(self) -> bool:
        return self.platform.startswith("macosx")

    @property
    def core_name(self) -> str:
        """The file name of the compiled core. One file serves every Python with the stable ABI."""
        if self.is_free_threaded:
            return f"_core{sysconfig.get_config_var('EXT_SUFFIX')}"
        return "_core.pyd" if self.is_windows else "_core.abi3.so"

    def words(self, variable: str) -> list[str]:
        """Split an environment variable into words, as a shell does.

        On Windows a backslash is not an escape.
        """
        lexer = shlex.shlex(self.environment.get(variable, ""), posix=True)
        lexer.whitespace_split, lexer.commenters = True, ""
        lexer.escape = "" if self.is_windows else lexer.escape
        try:
            return list(lexer)
        except ValueError as error:
            raise BuildError(f"cannot read {variable}: {error}") from None


def is_current(package: Path, core: Path) -> bool:
    """True if `core` was built from the package's present sources, and loads in this Python."""
    found = re.search(rb'FINGERPRINT "(\w+)"', (package / "_csrc" / "contents.h").read_bytes())
    if found is None or not core.is_file() or MARK + found[1] not in core.read_bytes():
        return False
    # In a process of its own, since an extension cannot be unloaded before it is built again.
    command = [sys.executable, "-P", "-c", _LOAD, str(core.resolve())]
    return subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True).returncode == 0


def superseded(core: Path) -> list[Path]:
    """List our earlier builds in the folder of `core` that Python would import in its place."""
    if core.name not in ("_core.pyd", "_core.abi3.so"):
        return []
    tagged = (p for p in core.parent.glob("_core.cp*") if not re.search(r"\dt-", p.name))
    return [path for path in tagged if path.is_file() and MARK in path.read_bytes()]


def find_compiler(host: Host | None = None) -> list[str]:
    host = host or Host()
    if not Path(host.include, "Python.h").exists():
        raise BuildError("found no Python.h; install Python's headers (python3-dev on Debian)")
    if chosen := host.environment.get("CC", "").strip():
        # A path with spaces in it needs no quotes if it is the whole command.
        command = [chosen] if shutil.which(chosen) else host.words("CC")
        if not shutil.which(command[0]):
            raise BuildError(f"found no C compiler named {chosen!r} (from CC)")
        return command
    if host.is_windows:
        if host.platform not in _ZIG_TARGETS:
            raise BuildError(f"the C core needs a 64-bit Python, and this is {host.platform}")
        if importlib.util.find_spec("ziglang") is None:
            raise BuildError('found no C compiler; run pip install "seaeos[compile]"')
        # Without a target, zig compiles for this very processor.
        return [host.executable, "-m", "ziglang", "cc", "-target", _ZIG_TARGETS[host.platform]]
    for command in map(shlex.split, (host.default_compiler, "cc", "gcc", "clang")):
        if command and shutil.which(command[0]):
            return command
    raise BuildError("found no C compiler")


def architectures(host: Host) -> list[list[str]]:
    """Return the compiler flags for each processor architecture that the core is built for.

    Several architectures are built one by one, since their instruction sets differ.
    """
    words = host.words("ARCHFLAGS") if host.is_mac else []
    names = [name for flag, name in itertools.pairwise(words) if flag == "-arch"]
    others = [word for word in words if word not in ("-arch", *names)]
    if not names and host.is_mac and host.platform.endswith("universal2"):
        names = ["arm64", "x86_64"]
    return [["-arch", name, *others] for name in dict.fromkeys(names)] or [others]


def common_flags(host: Host) -> list[str]:
    given = host.words("CFLAGS")
    while host.is_mac and "-arch" in given and "-arch" in host.words("ARCHFLAGS"):
        del given[given.index("-arch") : given.index("-arch") + 2]
    shared = [] if host.is_windows else ["-fPIC", "-pthread"]
    # zig would add debugging information unasked.
    return ["-O2", "-g0", *shared, *given, "-std=gnu99", "-fvisibility=hidden", *_EXACT]


def python_flags(host: Host) -> list[str]:
    flags = [f"-I{host.include}", f"-I{host.numpy_include}"]
    flags += ["-DPy_GIL_DISABLED=1" if host.is_free_threaded else "-DPy_LIMITED_API=0x030B0000"]
    # Python's headers define this only for Microsoft's compiler.
    return [*flags, "-DMS_WIN64"] if host.is_windows else flags


def link_flags(host: Host) -> list[str]:
    given = host.words("LDFLAGS")
    if host.is_windows:
        version = f"3{sys.version_info.minor}t" if host.is_free_threaded else "3"
        return ["-shared", *given, f"-L{host.base_prefix}\\libs", f"-lpython{version}"]
    kind = ["-bundle", "-undefined", "dynamic_lookup"] if host.is_mac else ["-shared"]
    return [*kind, *given, "-lm"]


def units(sources: Path, macros: str) -> list[tuple[str, str, list[str]]]:
    """List the compilations of the core, each as a source file, a label and its own flags.

    core.c is left out, and the longest compilations come first. `macros` are those that the
    compiler predefines.
    """
    sets = {"baseline": (), **(X86_FLAGS if "__x86_64__" in macros else {})}
    scheduling = () if "__clang__" in macros else GCC_SCHEDULING
    kernels = sorted(sources.glob("kernels_*.c"), key=lambda path: -path.stat().st_size)
    found = [
        (source.name, name, [f"-DISA={name}", *flags, *(scheduling if flags else ())])
        for source in kernels
        for name, flags in sets.items()
    ]
    # The hand-written loops are left to the compiler to vectorise.
    found += [
        (f"{source}.c", name, ["-O3", f"-DISA={name}", *flags])
        for source in LOOPS
        for name, flags in sets.items()
    ]
    found += [(f"{source}.c", "any", ["-DISA=baseline"]) for source in SHARED]
    return [unit for unit in found if (sources / unit[0]).exists()]


def _run(command: Sequence[str | Path], folder: Path, stop: threading.Event | None = None) -> str:
    """Run a command in `folder` and return its output. Raise BuildError if the command fails.

    An exception, or `stop`, ends the command and all the processes that it has started.
    """
    try:
        process = subprocess.Popen(
            command, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
            stderr=subprocess.PIPE, text=True, errors="replace", start_new_session=True,
        )  # fmt: skip
    except OSError as error:
        raise BuildError(f"cannot run {command[0]}: {error}") from None
    with process:
        try:
            while not (stop and stop.is_set()):
                with suppress(subprocess.TimeoutExpired):
                    output, errors = process.communicate(timeout=0.1)
                    if process.returncode:
                        words = shlex.join(map(str, command))
                        raise BuildError(f"{words} failed:\n{errors[-2000:]}")
                    return output
            raise BuildError("the build was stopped")
        finally:
            if process.returncode is None:
                _end(process)


def _end(process: "subprocess.Popen[str]") -> None:
    if sys.platform == "win32":
        process.terminate()
    else:
        # A compiler is a driver, whose own children would go on without it.
        with suppress(OSError):
            os.killpg(process.pid, signal.SIGTERM)


def result_of(job: "Future[Any]") -> Any:
    """Wait for a job, and return its result.

    The wait is in short steps, since Python misses a signal that comes just before one long wait.
    """
    while not job.done():
        wait([job], timeout=0.1)
    return job.result()


def _announced(stage: str, items: Sequence[Any]) -> Iterable[Any]:
    print(f"{stage} ({len(items)})", flush=True)
    return items


Track = Callable[[str, Sequence[Any]], Iterable[Any]]


def compile_objects(
    compiler: Sequence[str], sources: Path, folder: Path, host: Host, track: Track = _announced
) -> list[str]:
    """Compile the core's sources into object files in `folder`, and return those files' names.

    The object file of core.c comes last.
    """
    (folder / "empty.c").write_text("")
    macros = _run([*compiler, "-dM", "-E", "empty.c"], folder)
    stop = threading.Event()

    def compile_unit(source: str, name: str, flags: Sequence[str]) -> str:
        target = f"{Path(source).stem}.{name}.o"
        _run([*compiler, *flags, "-c", source, "-o", folder / target], sources, stop)
        return target

    pool = ThreadPoolExecutor(os.cpu_count())
    try:
        every = [
            *units(sources, macros),
            (_BINDING, "any", ["-I.", "-DISA=baseline", *python_flags(host)]),
        ]
        jobs = [pool.submit(compile_unit, *unit) for unit in every]
        return [result_of(job) for job in track("compiling the C core", jobs)]
    finally:
        stop.set()
        pool.shutdown(cancel_futures=True)


def build(package: Path, core: Path, track: Track = _announced, host: Host | None = None) -> None:
    """Compile each module's kernels for each instruction set, and link them as `core`.

    SEAEOS_LINKER, if set, links in the compiler's place, as zig can for an older C library.
    """
    host = host or Host()
    program, *options = find_compiler(host)
    compiler = [os.path.abspath(program) if os.path.dirname(program) else program, *options]
    linker = host.words("SEAEOS_LINKER") or compiler
    # A linker may leave more than the one file, so it works in here.
    with tempfile.TemporaryDirectory() as scratch:
        linked = []
        for number, architecture in enumerate(architectures(host)):
            folder, flags = Path(scratch, str(number)), [*architecture, *common_flags(host)]
            folder.mkdir()
            objects = compile_objects([*compiler, *flags], package / "_csrc", folder, host, track)
            link = [*linker, *flags, *objects, *link_flags(host), "-o", core.name]
            _run([word for word in link if word not in _FAST_MATH], folder)
            linked.append(folder / core.name)
        if len(linked) > 1:
            _run(["lipo", "-create", *linked, "-output", core.name], Path(scratch))
            linked = [Path(scratch, core.name)]
        core.parent.mkdir(parents=True, exist_ok=True)
        # Not written over, which would crash a process that has it loaded.
        core.unlink(missing_ok=True)
        shutil.copy(linked[0], core)


if __name__ == "__main__":
    here = Path(__file__).parents[2]
    in_place = here / Host().core_name
    try:
        if not is_current(here, in_place):
            build(here, in_place)
    except BuildError as error:
        sys.exit(f"cannot build the C core: {error}")
    for earlier in superseded(in_place):
        earlier.unlink()
