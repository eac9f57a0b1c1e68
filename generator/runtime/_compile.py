"""Build the C core. This file stands alone: it runs before the package can be imported."""

import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

MARK = b"seaeos core "
# The generator has already chosen the order of operations and which of them fuse. These come
# after a user's CFLAGS, so that nothing undoes that.
_EXACT = ("-fno-fast-math", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math")
X86_FLAGS = {
    "avx2": ("-mavx2", "-mfma"),
    "avx512": ("-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl", "-mfma"),
}


class BuildError(Exception):
    """There is no compiler, or it failed."""


def is_current(package: Path, core: Path) -> bool:
    """Whether `core` was built from the package's present sources."""
    found = re.search(rb'FINGERPRINT "(\w+)"', (package / "_csrc" / "contents.h").read_bytes())
    return found is not None and core.is_file() and MARK + found[1] in core.read_bytes()


def find_compiler() -> list[str]:
    if not Path(sysconfig.get_path("include"), "Python.h").exists():
        raise BuildError("found no Python.h; install Python's headers (python3-dev on Debian)")
    chosen = os.environ.get("CC")
    candidates = [chosen] if chosen else [sysconfig.get_config_var("CC"), "cc", "gcc", "clang"]
    for command in map(shlex.split, filter(None, candidates)):
        if command and shutil.which(command[0]):
            return command
    raise BuildError("found no C compiler" + (f" named {chosen!r} (from CC)" if chosen else ""))


def _run(command: Sequence[str | Path]) -> str:
    try:
        done = subprocess.run(command, capture_output=True, text=True, errors="replace", input="")
    except OSError as error:
        raise BuildError(f"cannot run {command[0]}: {error}") from None
    if done.returncode:
        raise BuildError(f"{shlex.join(map(str, command))} failed:\n{done.stderr[-2000:]}")
    return done.stdout


def _announced(stage: str, items: Sequence[Any]) -> Iterable[Any]:
    print(f"{stage} ({len(items)})", flush=True)
    return items


def build(
    package: Path, core: Path, track: Callable[[str, Sequence[Any]], Iterable[Any]] = _announced
) -> None:
    """Compile each module's kernels for each instruction set, and link them as `core`."""
    compiler = [*find_compiler(), "-O2", "-fPIC", *shlex.split(os.environ.get("CFLAGS", ""))]
    compiler += ["-std=gnu99", "-fvisibility=hidden", "-pthread", *_EXACT]
    macros = _run([*compiler, "-dM", "-E", "-x", "c", "-"])
    is_x86 = "__x86_64__" in macros
    # Interleaving a long kernel's chains of multiply-adds gains a tenth. clang does so unasked.
    scheduling = [] if "__clang__" in macros else ["-fschedule-insns", "-fsched-pressure"]
    instruction_sets = {"baseline": (), **(X86_FLAGS if is_x86 else {})}
    sources = package / "_csrc"
    headers = [f"-I{sysconfig.get_path('include')}", f"-I{np.get_include()}"]
    units = [
        (sources / f"{name}.c", "any", headers) for name in ("core", "instruction_sets", "pool")
    ]
    # The hand-written loops are left to the compiler to vectorise.
    units.append((sources / "atlas.c", "any", ["-O3"]))
    units += [(source, "any", ["-O3"]) for source in sources.glob("scans.c")]
    units += [
        (source, name, ["-O3", f"-DISA={name}", *flags])
        for source in (sources / "blocks.c", *sources.glob("columns.c"))
        for name, flags in instruction_sets.items()
    ]
    units += [
        (source, name, [f"-DISA={name}", *flags, *(scheduling if flags else ())])
        for source in sorted(sources.glob("kernels_*.c"), key=lambda path: -path.stat().st_size)
        for name, flags in instruction_sets.items()
    ]
    with tempfile.TemporaryDirectory() as scratch:

        def compile_unit(unit: tuple[Path, str, list[str]]) -> Path:
            source, name, flags = unit
            target = Path(scratch, f"{source.stem}.{name}.o")
            _run([*compiler, *flags, "-c", source, "-o", target])
            return target

        pool = ThreadPoolExecutor(os.cpu_count())
        try:
            jobs = [pool.submit(compile_unit, unit) for unit in units]
            objects = [job.result() for job in track("compiling the C core", jobs)]
        finally:
            pool.shutdown(cancel_futures=True)
        mac = sys.platform == "darwin"
        kind = ["-bundle", "-undefined", "dynamic_lookup"] if mac else ["-shared"]
        linking = shlex.split(os.environ.get("LDFLAGS", ""))
        core.parent.mkdir(parents=True, exist_ok=True)
        _run([*compiler, *kind, *objects, *linking, "-lm", "-o", core])


if __name__ == "__main__":
    here = Path(__file__).parent
    in_place = here / f"_core{sysconfig.get_config_var('EXT_SUFFIX')}"
    try:
        if not is_current(here, in_place):
            build(here, in_place)
    except BuildError as error:
        sys.exit(f"cannot build the C core: {error}")
