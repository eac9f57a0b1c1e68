"""Installing as users do, and building the core in other ways. These compile everything afresh."""

import shutil
import sys
from pathlib import Path

import pytest
from support import DATA, ROOT, contents, run

from seaeos import _compile

pytestmark = pytest.mark.slow

SOURCES = ROOT / "generated" / "seaeos" / "_csrc"
USE = """import seaeos
seaeos.show_config()
print(round(seaeos.rho(35, 10, 1000), 3), seaeos.__file__)
print(round(seaeos.SA_from_SP(35, 3000, 200.5, 41), 4))"""


def new_environment(tmp_path):
    run(sys.executable, "-m", "venv", tmp_path / "venv")
    return tmp_path / "venv" / "bin"


@pytest.mark.parametrize("form", ["wheel", "sdist", "git"])
def test_install(form, repository, tmp_path):
    target = f"git+{repository.as_uri()}"
    if form != "git":
        run(sys.executable, "-m", "build", f"--{form}", "--outdir", tmp_path / "dist", repository)
        (target,) = (tmp_path / "dist").iterdir()
    tools = new_environment(tmp_path)
    run(tools / "pip", "install", target)
    text = run(tools / "python", "-W", "error", "-c", USE, cwd=tmp_path)
    assert "back end: c" in text
    assert f"1031.281 {tmp_path}/venv" in text
    assert "35.1892" in text
    if form == "wheel":
        assert target.stat().st_size < 10**7
        run(tools / "seaeos", "generate", "--out", "whole", cwd=tmp_path)
        assert contents(tmp_path / "whole") == contents(repository / "generated")
    run(tools / "seaeos", "generate", DATA / "lake.toml", "--out", "out", cwd=tmp_path)
    assert "0 failed" in run(tools / "seaeos", "audit", DATA / "lake.toml", cwd=tmp_path)
    run(tools / "pip", "install", tmp_path / "out" / "lake")
    assert "back end: c" in run(
        tools / "python", "-c", "import lake; lake.show_config()", cwd=tmp_path
    )


def test_install_with_no_compiler(repository, tmp_path):
    tools = new_environment(tmp_path)
    run(tools / "pip", "install", repository, CC="no-such-compiler")
    assert "back end: numpy (its C core was not built)" in run(
        tools / "python", "-c", USE, cwd=tmp_path
    )
    with pytest.raises(AssertionError, match="slower NumPy back end"):
        run(tools / "python", "-W", "error", "-c", USE, cwd=tmp_path)


def test_make_rebuilds_generated_from_nothing(repository):
    shutil.rmtree(repository / "generated")
    assert "within tolerance" in run("make", cwd=repository, MAKEFLAGS="")
    assert run("git", "status", "--porcelain", cwd=repository) == ""


def test_the_core_under_sanitizers(tmp_path, monkeypatch):
    package = tmp_path / "seaeos"
    shutil.copytree(SOURCES.parent, package, ignore=shutil.ignore_patterns("*.so"))
    monkeypatch.setenv("CC", "gcc")
    monkeypatch.setenv(
        "CFLAGS", "-O1 -Wall -Wextra -Werror -fsanitize=address,undefined -fno-sanitize-recover=all"
    )
    _compile.build(package, package / "_core.so")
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
        Path(__file__).with_name(f"test_{name}.py")
        for name in ("core", "inputs", "official", "profiles", "salinity", "whole_profiles")
    ]
    run(
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "-p",
        "no:cacheprovider",
        "-k",
        "not numpy and not dask and not cannot_look_up",
        *files,
        **environment,
    )


@pytest.mark.parametrize(
    "compiler",
    [
        ("aarch64-linux-gnu-gcc",),
        *(("x86_64-linux-gnu-gcc", *flags) for flags in _compile.X86_FLAGS.values()),
        ("clang",),
    ],
    ids=lambda compiler: "".join(compiler[:2]),
)
def test_every_instruction_set_compiles_without_warnings(compiler, tmp_path):
    sources = [*sorted(SOURCES.glob("kernels_*.c")), SOURCES / "columns.c"]
    run(
        *compiler,
        "-std=gnu99",
        "-O1",
        "-Wall",
        "-Wextra",
        "-Werror",
        "-DISA=any",
        "-c",
        *sources,
        cwd=tmp_path,
    )
    assert len(list(tmp_path.glob("*.o"))) == len(sources) > 10
