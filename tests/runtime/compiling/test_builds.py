"""Installing as users do, and building the core in other ways. These compile everything afresh."""

import re
import shutil
import sys
from pathlib import Path

import pytest
from support import DATA, ROOT, contents, exhaustive, run

from seaeos._runtime.compiling import compiler as _compile

pytestmark = pytest.mark.slow

SOURCES = ROOT / "generated" / "seaeos" / "_csrc"
USE = """import seaeos
seaeos.show_config()
print(round(seaeos.rho(35, 10, 1000), 3), seaeos.__file__)
print(round(seaeos.SA_from_SP(35, 3000, 200.5, 41), 4))"""


def new_environment(tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    return tmp_path / "venv" / "bin"


@pytest.mark.skipif(sys.platform != "linux", reason="it makes a manylinux wheel")
def test_the_wheel_and_the_sdist_that_it_is_built_from(repository, tmp_path):
    own = Path(sys.executable).parent
    run("make", "wheel", "--old-file=.venv/wheel", f"BIN={own}", cwd=repository, MAKEFLAGS="")
    (wheel,), (sdist,) = (repository.glob(f"dist/*.{suffix}") for suffix in ("whl", "tar.gz"))
    assert re.search(r"-cp311-abi3-.*manylinux_2_17_", wheel.name)
    assert wheel.stat().st_size < 12 * 10**6  # The budget in docs/development.md.
    assert re.search(r'tag:\s+"manylinux_2_17_', run(own / "auditwheel", "show", wheel))
    run(own / "abi3audit", "--strict", wheel)
    run(own / "twine", "check", "--strict", wheel, sdist)

    tools = new_environment(tmp_path)
    run(tools / "pip", "install", wheel, CC="no-such-compiler")
    assert "the wheel works" in run(tools / "python", "-W", "error", ROOT / "tests/installed.py")
    (metadata,) = tmp_path.glob("venv/lib/*/site-packages/seaeos-*/METADATA")
    assert "API reference (`docs/api.md`)" in metadata.read_text()
    assert re.findall(r"\]\((?!https://)", metadata.read_text()) == []

    run(tools / "seaeos", "generate", "--target", "python", "--out", "whole", cwd=tmp_path)
    assert contents(tmp_path / "whole/seaeos") == contents(repository / "generated/seaeos")
    run(tools / "seaeos", "generate", DATA / "lake.toml", "--out", "out", cwd=tmp_path)
    assert "0 failed" in run(tools / "seaeos", "audit", DATA / "lake.toml", cwd=tmp_path)
    run(tools / "pip", "install", tmp_path / "out" / "lake")
    assert "back end: c" in run(
        tools / "python", "-c", "import lake; lake.show_config()", cwd=tmp_path
    )

    run("tar", "xf", sdist, cwd=tmp_path)
    unpacked = tmp_path / sdist.name.removesuffix(".tar.gz")
    tracked = run("git", "ls-files", cwd=repository).splitlines()
    assert [n for n in tracked if not (unpacked / n).exists() and not n.startswith(".git")] == []
    chosen = (
        "tests/physics/test_official.py",
        "tests/test_layout.py",
        "tests/test_public_surface.py",
    )
    assert " passed" in run(sys.executable, "-m", "pytest", "-q", *chosen, cwd=unpacked)


@pytest.mark.parametrize(
    ("system", "tag"),
    [("linux", "manylinux_x86_64"), ("macos", "macosx_x86_64"), ("windows", "win_amd64")],
)
def test_cibuildwheel_makes_one_wheel_for_each_abi(system, tag):
    machine = "AMD64" if system == "windows" else "x86_64"
    options = ("--print-build-identifiers", "--platform", system, "--archs", machine)
    listed = run(sys.executable, "-m", "cibuildwheel", *options, cwd=ROOT).split()
    assert [name for name in listed if tag in name] == [f"cp311-{tag}", f"cp314t-{tag}"]


def test_install_from_git_with_no_compiler(repository, tmp_path):
    tools = new_environment(tmp_path)
    with pytest.raises(AssertionError, match="cannot build the C core: found no C compiler"):
        run(tools / "pip", "install", repository, CC="no-such-compiler", SEAEOS_BACKEND="c")
    run(tools / "pip", "install", f"git+{repository.as_uri()}", CC="no-such-compiler")
    assert "back end: numpy (its C core was not built)" in run(
        tools / "python", "-c", USE, cwd=tmp_path
    )
    with pytest.raises(AssertionError, match="slower NumPy back end"):
        run(tools / "python", "-W", "error", "-c", USE, cwd=tmp_path)


def test_make_rebuilds_generated_from_nothing(repository):
    shutil.rmtree(repository / "generated")
    assert "within tolerance" in run("make", cwd=repository, MAKEFLAGS="")
    assert run("git", "status", "--porcelain", cwd=repository) == ""


# A compiler that instruments the hand-written C, and the files of kernels that match `chosen`.
SANITIZING = """#!/bin/sh
case "$*" in
  {chosen}) ;;
  *"-c kernels_"*) exec gcc "$@" ;;
esac
exec gcc "$@" -O1 -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all
"""
# All kernels share one hand-written loop, and these modules have each kind of kernel.
SOME_KERNELS = ("common", "salinity", "geostrophy", "isopycnals", "poly75")


@pytest.mark.parametrize(
    "modules", [pytest.param(SOME_KERNELS, id="some kernels"), exhaustive([""], id="all kernels")]
)
def test_the_core_under_sanitizers(modules, tmp_path, monkeypatch):
    package = tmp_path / "seaeos"
    shutil.copytree(SOURCES.parent, package, ignore=shutil.ignore_patterns("*.so"))
    compiler = tmp_path / "sanitizing"
    compiler.write_text(SANITIZING.format(chosen="|".join(f"*kernels_{m}*" for m in modules)))
    compiler.chmod(0o755)
    monkeypatch.setenv("CC", str(compiler))
    _compile.build(package, package / "_core.so")
    assert "__asan_report_load8" in run("nm", "--dynamic", package / "_core.so")
    # Python itself is not instrumented, so the runtimes are preloaded. It keeps memory at exit.
    runtimes = [
        run("gcc", f"-print-file-name={name}").strip() for name in ("libasan.so", "libstdc++.so")
    ]
    environment = {
        "PYTHONPATH": str(tmp_path),
        "LD_PRELOAD": " ".join(runtimes),
        "ASAN_OPTIONS": "detect_leaks=0",
        "PYTHONMALLOC": "malloc",
    }
    assert str(package) in run(sys.executable, "-c", USE, **environment)
    files = [
        next((ROOT / "tests").rglob(f"test_{name}.py"))
        for name in (
            "core",
            "inputs",
            "official",
            "profiles",
            "salinity",
            "short_calls",
            "every_variant",
            "whole_profiles",
            "cast_tools",
            "real_casts",
        )
    ]
    run(
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "-m",
        "not slow",
        "-k",
        "not numpy and not dask and not cannot_look_up",
        *files,
        **environment,
    )
