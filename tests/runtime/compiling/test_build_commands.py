"""The commands that build the core on Windows and macOS, given to a compiler that records them."""

import json
import shlex
import sys
from pathlib import Path

import pytest
from support import ROOT

from seaeos._runtime.compiling import compiler as _compile
from seaeos._runtime.compiling.compiler import BuildError, Host

PACKAGE = ROOT / "generated" / "seaeos"
WINDOWS = Host(
    "win-amd64",
    {},
    r"C:\Program Files\Python 3\python.exe",
    r"C:\Program Files\Python 3",
    numpy_include=r"C:\Users\A B\numpy\include",
    default_compiler="",
)
MAC = Host("macosx-11.0-arm64", {}, default_compiler=shlex.quote(sys.executable))


@pytest.fixture
def commands_for(monkeypatch, tmp_path):
    """All that a build runs. The compiler says that it is for x86-64 unless told otherwise."""

    def build(host, **environment):
        commands = []

        def record(command, folder, stop=None):
            commands.append(list(map(str, command)))
            if command[-2] in ("-o", "-output"):
                Path(folder, command[-1]).write_text(json.dumps(commands[-1]))
            return "__clang__ " + ("__aarch64__" if "arm64" in command else "__x86_64__")

        monkeypatch.setattr(_compile, "_run", record)
        monkeypatch.setattr(_compile.importlib.util, "find_spec", lambda name: name)
        core = tmp_path / "a folder" / host.core_name
        _compile.build(PACKAGE, core, host=host._replace(environment=environment))
        assert json.loads(core.read_text()) == commands[-1]
        return commands

    return build


def test_windows_builds_with_zig(commands_for):
    flags = {"CFLAGS": r'-IC:\new\table "-IC:\A B\c"', "LDFLAGS": r"'-LD:\my libs'"}
    *compiles, link = commands = commands_for(WINDOWS, **flags)
    zig = [WINDOWS.executable, "-m", "ziglang", "cc", "-target", "x86_64-windows-gnu"]
    assert all(command[:6] == zig and "-fPIC" not in command for command in commands)
    assert all({r"-IC:\new\table", r"-IC:\A B\c"} <= set(command) for command in compiles)
    (core,) = (command for command in compiles if "../_runtime/binding/core.c" in command)
    assert {"-DMS_WIN64", "-DPy_LIMITED_API=0x030B0000", f"-I{WINDOWS.numpy_include}"} <= set(core)
    libraries = [r"-LD:\my libs", r"-LC:\Program Files\Python 3\libs", "-lpython3"]
    assert link[-6:] == ["-shared", *libraries, "-o", "_core.pyd"]
    assert sum("-mavx2" in c for c in compiles) == sum("-mavx512f" in c for c in compiles) > 20


def test_windows_without_a_way_to_build(monkeypatch):
    monkeypatch.setattr(_compile.importlib.util, "find_spec", lambda name: None)
    with pytest.raises(BuildError, match=r"seaeos\[compile\]"):
        _compile.find_compiler(WINDOWS)
    with pytest.raises(BuildError, match="needs a 64-bit Python"):
        _compile.find_compiler(WINDOWS._replace(platform="win32"))
    with pytest.raises(BuildError, match="cannot read CFLAGS: No closing quotation"):
        _compile.common_flags(WINDOWS._replace(environment={"CFLAGS": '"-IC:'}))


@pytest.mark.parametrize("form", ["{}", '"{}" -v'])
def test_a_compiler_with_spaces_and_backslashes_in_its_path(form, tmp_path):
    program = tmp_path / r"my tools\new cc.exe"
    program.touch(0o755)
    host = WINDOWS._replace(environment={"CC": form.format(program)})
    assert _compile.find_compiler(host) == [str(program), *form.split()[1:]]


def test_a_mac_builds_a_bundle(commands_for):
    *compiles, link = commands_for(MAC, ARCHFLAGS="-arch arm64")
    assert all(command[1:3] == ["-arch", "arm64"] for command in [*compiles, link])
    assert not any("-mavx2" in command or "-fschedule-insns" in command for command in compiles)
    assert "-bundle -undefined dynamic_lookup -lm -o _core.abi3.so" in " ".join(link)


@pytest.mark.parametrize(
    ("host", "environment"),
    [
        (MAC, {"ARCHFLAGS": "-arch arm64 -arch x86_64", "CFLAGS": "-arch i386 -arch arm64 -g"}),
        (MAC._replace(platform="macosx-10.9-universal2"), {}),
    ],
)
def test_two_architectures_are_built_apart_and_joined(host, environment, commands_for):
    *commands, join = commands_for(host, **environment)
    assert all(command.count("-arch") == 1 for command in commands)
    assert {command[2] for command in commands} == {"arm64", "x86_64"}
    assert {command[2] for command in commands if "-mavx2" in command} == {"x86_64"}
    assert (join[:2], len(join)) == (["lipo", "-create"], 6)


@pytest.mark.parametrize("host", [WINDOWS, MAC])
def test_free_threaded_python_builds_without_the_stable_abi(host, commands_for):
    commands = commands_for(host._replace(is_free_threaded=True))
    words = {word for command in commands for word in command}
    assert "-DPy_GIL_DISABLED=1" in words
    assert not {"-DPy_LIMITED_API=0x030B0000", "-lpython3", "_core.pyd", "_core.abi3.so"} & words


def test_only_our_own_earlier_cores_are_superseded(tmp_path):
    names = ["_core.cpython-311-x.so", "_core.cpython-313t-x.so", "_core.cpython-312-x.so"]
    for name, text in zip(names, (_compile.MARK, _compile.MARK, b"theirs"), strict=True):
        (tmp_path / name).write_bytes(text)
    assert _compile.superseded(tmp_path / "_core.abi3.so") == [tmp_path / names[0]]
