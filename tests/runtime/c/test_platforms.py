"""Other platforms, from x86-64 Linux: ARM under qemu, Windows under Wine, and macOS compiled."""

import platform
import re
import shutil
import sys
import zipfile

import every_result
import numpy as np
import pytest
from support import DATA, ROOT, as_tuple, require, run

from seaeos._runtime.compiling import compiler as _compile
from seaeos._runtime.engine import atlas as _atlas
from seaeos._runtime.engine import backend as _backend
from seaeos._runtime.profiles import scanning

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(
        (sys.platform, platform.machine()) != ("linux", "x86_64"), reason="it starts from x86-64"
    ),
]

PACKAGE = ROOT / "generated" / "seaeos"
SOURCES = PACKAGE / "_csrc"
STRICT = "-Wall -Wextra -Werror"
PYTHON = ".".join(platform.python_version_tuple()[:2])
ZIG = (sys.executable, "-m", "ziglang")
# Those of CPython's hand-written configuration for Windows that the core's headers rest on.
WINDOWS_CONFIGURATION = {
    "MS_WINDOWS": 1, "NT_THREADS": 1, "Py_ENABLE_SHARED": 1, "HAVE_DECLSPEC_DLL": 1,
    "HAVE_SSIZE_T": 1, "HAVE_WCHAR_H": 1, "SIZEOF_INT": 4, "SIZEOF_LONG": 4, "SIZEOF_LONG_LONG": 8,
    "SIZEOF_SIZE_T": 8, "SIZEOF_VOID_P": 8, "SIZEOF_WCHAR_T": 2,
}  # fmt: skip


def numpy_for(platform_tag, python, folder):
    options = ("--only-binary=:all:", "--no-deps", "--platform", platform_tag)
    wanted = ("--python-version", python, "--dest", folder, f"numpy=={np.__version__}")
    run(sys.executable, "-m", "pip", "download", *options, *wanted)
    zipfile.ZipFile(next(folder.glob("numpy-*.whl"))).extractall(folder)
    return str(folder / "numpy" / "_core" / "include")


def debians_python_for_arm(folder):
    """Unpacked into a root of its own, by an apt that shares nothing but the system's sources."""
    for name in ("lists/partial", "cache/archives/partial"):
        (folder / name).mkdir(parents=True)
    (folder / "status").touch()
    settings = {
        "APT::Architecture": "arm64", "APT::Architectures": "arm64", "APT::Sandbox::User": "",
        "Dir::State": folder, "Dir::State::status": folder / "status",
        "Dir::Cache": folder / "cache",
    }  # fmt: skip
    apt = ["apt-get", "-qq", *(f"-o{key}={value}" for key, value in settings.items())]
    run(*apt, "update")
    packages = ("python3-minimal", "libpython3-dev", "libstdc++6")
    run(*apt, "install", "--download-only", "--no-install-recommends", "-y", *packages)
    for package in folder.glob("cache/archives/*.deb"):
        run("dpkg", "-x", package, folder / "root")
    return folder / "root"


def test_arm_gives_the_bits_of_avx2(tmp_path):
    require("qemu-aarch64")
    root, site = debians_python_for_arm(tmp_path / "apt"), tmp_path / "site"
    (headers,) = root.glob("usr/include/python3.*")
    numpy_include = numpy_for("manylinux_2_28_aarch64", headers.name.removeprefix("python"), site)
    shutil.copytree(PACKAGE, site / "seaeos", ignore=shutil.ignore_patterns("*.so"))
    shutil.copytree(ROOT / "atlas", site / "seaeos_atlas")
    settings = {"CC": "aarch64-linux-gnu-gcc", "CFLAGS": f"{STRICT} -idirafter {root}/usr/include"}
    host = _compile.Host(
        "linux-aarch64", settings, include=str(headers), numpy_include=numpy_include
    )
    _compile.build(site / "seaeos", site / "seaeos" / host.core_name, host=host)

    script = every_result.__file__
    emulated = ("qemu-aarch64", "-cpu", "neoverse-n1", "-L", root, root / "usr/bin" / headers.name)
    environment = {"PYTHONHOME": str(root / "usr"), "PYTHONPATH": str(site)}
    found = run(*emulated, script, **environment, OPENBLAS_NUM_THREADS="1", SEAEOS_ISA="")
    expected = run(sys.executable, script, SEAEOS_ISA="avx2").splitlines()
    assert len(expected) > 1100
    assert found.splitlines() == expected


@pytest.mark.parametrize("compiler", ["aarch64-linux-gnu-gcc", "clang -target aarch64-linux-gnu"])
def test_the_arm_loop_of_rho_builds_no_constants(compiler):
    flags = (*_compile.common_flags(_compile.Host(environment={})), "-DISA=baseline")
    text = run(*compiler.split(), *flags, "-S", "-o", "-", SOURCES / "kernels_poly75.c")
    function = re.search(r"^loop_rho:.*?\.size\sloop_rho", text, re.DOTALL | re.MULTILINE)[0]
    loop = re.search(r"^(\.L\w+):(.*)^\tb\S*\t\1$", function, re.DOTALL | re.MULTILINE)[0]
    instructions = re.findall(r"^\t([a-z]\S*)", loop, re.MULTILINE)
    print(len(instructions), "instructions")
    assert instructions.count("fmla") == 75
    # Each of the three arguments is checked by one minimum and one maximum.
    checks = [name for name in instructions if name in ("fminnm", "fmaxnm")]
    assert len(checks) == 6
    assert len(instructions) - len(checks) <= 160


def jobs_and_results(monkeypatch):
    """For tests/data/harness.c, and what this machine's core makes of them."""
    records, results = [b"atlas", *(_atlas.part("", name) for name in _atlas.PARTS)], []
    for kernel in every_result.kernels():
        values = every_result.inputs(kernel, 703)
        records += [b"kernel", kernel.key.encode(), *values]
        outputs = as_tuple(kernel.call(values))
        results += [(kernel.key, r if r.dtype == bool else r.astype(float)) for r in outputs]

    def recorded(scanner, options, arrays, axis):
        key, statuses = scanner.key, scan(scanner, options, arrays, axis)
        lines = [a if a is None else np.moveaxis(a, axis, -1) + 0.0 for a in arrays]
        across = lines[-1].shape[:-1]
        records.extend([b"scan", key.encode(), np.array([*options, np.prod(across)], float)])
        records.extend(
            b"" if a is None else np.broadcast_to(a, across + a.shape[-1:]) for a in lines[:7]
        )
        records.extend(np.zeros(values.shape) for values in lines[7:])
        results.extend((key, values.copy()) for values in lines[7:])
        return statuses

    scan = scanning._scan_slab
    with monkeypatch.context() as patch:
        patch.setattr(scanning, "_scan_slab", recorded)
        list(every_result.whole_columns())
    blobs = (record if isinstance(record, bytes) else record.tobytes() for record in records)
    return b"".join(len(blob).to_bytes(8, "little") + blob for blob in blobs), results


def link_as_extension(compiler, objects, host, folder):
    """There is no Windows Python here, so its library is made from the list of the stable ABI."""
    import abi3info

    lines = [f"{symbol.name}" for symbol in abi3info.FUNCTIONS]
    lines += [f"{symbol.name} DATA" for symbol in abi3info.DATAS]
    (folder / "python3.def").write_text("\n".join(["LIBRARY python3.dll", "EXPORTS", *lines]))
    (libraries,) = (flag[2:] for flag in _compile.link_flags(host) if flag.startswith("-L"))
    for name in {libraries, libraries.replace("\\", "/")}:
        (folder / name).mkdir(parents=True)
        options = ("-m", "i386:x86-64", "-d", "python3.def", "-l", f"{name}/python3.lib")
        run(*ZIG, "dlltool", *options, cwd=folder)
    run(*compiler, *objects, *_compile.link_flags(host), "-o", host.core_name, cwd=folder)
    return run("objdump", "-p", folder / host.core_name)


@pytest.mark.filterwarnings("ignore::seaeos.InputWarning")
def test_windows_gives_the_bits_of_linux(tmp_path, monkeypatch):
    require("wine")
    headers = shutil.copytree(_compile.Host().include, tmp_path / "include")
    lines = (f"#define {name} {value}\n" for name, value in WINDOWS_CONFIGURATION.items())
    (headers / "pyconfig.h").write_text("".join(lines))
    numpy_include = numpy_for("win_amd64", PYTHON, tmp_path)
    host = _compile.Host(
        "win-amd64", {"CFLAGS": STRICT}, sys.executable, "My Python", str(headers), numpy_include
    )
    compiler = [*_compile.find_compiler(host), *_compile.common_flags(host)]
    objects = _compile.compile_objects(compiler, SOURCES, tmp_path, host)
    table = link_as_extension(compiler, objects, host, tmp_path)
    assert "PyInit__core" in table
    needed = re.findall(r"DLL Name: (\S+)", table)
    assert {n for n in needed if not n.startswith("api-ms-win-")} == {"KERNEL32.dll", "python3.dll"}

    sources = (f"-I{SOURCES}", "-DISA=baseline", DATA / "harness.c", *objects[:-1])
    run(*compiler, *sources, "-o", "harness.exe", cwd=tmp_path)
    expected, chosen = [], _backend.instruction_set
    try:
        for name in _backend.core.instruction_sets:
            _backend.use(name)
            jobs, results = jobs_and_results(monkeypatch)
            expected += [(f"{key} on {name}", values) for key, values in results]
    finally:
        _backend.use(chosen)
    (tmp_path / "jobs").write_bytes(jobs)
    wine = {"WINEPREFIX": str(tmp_path / "wine"), "WINEDEBUG": "-all", "DISPLAY": ""}
    used = run("wine", "harness.exe", "jobs", "results", cwd=tmp_path, **wine)
    assert tuple(used.split()) == _backend.core.instruction_sets
    with (tmp_path / "results").open("rb") as file:
        for label, values in expected:
            found = np.frombuffer(file.read(values.nbytes), values.dtype).reshape(values.shape)
            assert every_result.digest(found) == every_result.digest(values), label
        assert file.read() == b""


@pytest.mark.parametrize("architecture", ["aarch64", "x86_64"])
def test_the_core_compiles_for_macos(architecture, command, tmp_path):
    """All the hand-written C, and one variant's kernels. Linking takes Apple's own linker."""
    functions = ("--functions", "rho,enthalpy,geo_strf_dyn_height", "--target", "python")
    assert command("generate", "rational48", *functions, "--out", tmp_path)[0] == 0
    tag = f"macosx_14_0_{architecture.replace('aarch64', 'arm64')}"
    headers = numpy_for(tag, PYTHON, tmp_path)
    host = _compile.Host("macosx-11.0-arm64", {"CFLAGS": STRICT}, numpy_include=headers)
    compiler = [*ZIG, "cc", "-target", f"{architecture}-macos", *_compile.common_flags(host)]
    objects = _compile.compile_objects(compiler, tmp_path / "rational48/_csrc", tmp_path, host)
    with_atlas = SOURCES / "pointwise" / "floats.c"
    run(*compiler, "-DISA=baseline", "-c", with_atlas, "-o", tmp_path / "with_atlas.o")
    assert {(tmp_path / name).read_bytes()[:4] for name in objects} == {b"\xcf\xfa\xed\xfe"}
