"""The command stops on a signal or a closed stream with no traceback, and leaves nothing behind."""

import os
import shutil
import signal
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

import pytest
from support import contents, replace_in, slow

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="these are POSIX signals")
SEAEOS = (sys.executable, "-m", "seaeos_gen")


@contextmanager
def started(*arguments, **environment):
    """The command in a process group of its own, as a shell starts it."""
    with subprocess.Popen(
        [*SEAEOS, *map(str, arguments)], env=os.environ | environment, text=True,
        stdout=subprocess.PIPE, stderr=subprocess.PIPE, start_new_session=True,
    ) as process:  # fmt: skip
        try:
            yield process
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)


def assert_stops_quietly(process, number):
    # The pipes close only when the workers have ended too.
    _, errors = process.communicate(timeout=120)
    lines = [line for line in errors.splitlines() if not line.startswith(("deriv", "compil"))]
    lines = [line for line in lines if not line.startswith("lake: ")]
    assert (process.returncode, lines) == (128 + number, ["seaeos: interrupted"])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("send", "number", "delay"),
    [
        (os.killpg, signal.SIGINT, 0),
        (os.killpg, signal.SIGINT, 0.3),
        (os.killpg, signal.SIGTERM, 0.3),
        (os.kill, signal.SIGTERM, 2),
    ]
    if hasattr(os, "killpg")
    else [],
)
def test_a_signal_as_the_workers_start(send, number, delay, tmp_path):
    with started("generate", "--out", tmp_path) as process:
        assert process.stderr.readline().startswith("deriving modules")
        time.sleep(delay)
        send(process.pid, number)
        assert_stops_quietly(process, number)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("number", [slow(signal.SIGTERM), slow(signal.SIGINT)])
def test_a_signal_while_it_compiles(number, lake, tmp_path):
    """The compiler never ends. It holds a pipe open, whose end shows that it has been ended."""
    out, scratch, pipe, compiler = (tmp_path / name for name in ("out", "tmp", "pipe", "cc"))
    scratch.mkdir(), os.mkfifo(pipe)
    compiler.write_text(f'#!/bin/sh\ncase "$*" in *-dM*) exit;; esac\nsleep 200 > "{pipe}"; exit\n')
    compiler.chmod(0o755)
    arguments = ("generate", lake, "--functions", "rho", "--compile", "--out", out)
    with started(*arguments, CC=str(compiler), TMPDIR=str(scratch)) as process, pipe.open() as held:
        process.send_signal(number)
        assert_stops_quietly(process, number)
        assert held.read() == ""
    assert [*out.iterdir(), *scratch.iterdir()] == []


@pytest.mark.parametrize(
    ("owner", "name", "is_new"),
    [(os, "mkdir", False), (shutil, "move", True), (shutil, "rmtree", True)],
    ids=["staging", "moving", "cleaning"],
)
def test_ctrl_c_while_it_writes(owner, name, is_new, lake, command, monkeypatch):
    out, original = lake.parent / "out", getattr(owner, name)
    arguments = ("generate", lake, "--functions", "rho", "--target", "c,fortran", "--out", out)
    assert command(*arguments)[0] == 0
    before = contents(out)
    replace_in(lake.with_suffix(".csv"), "3.24", "3.25")

    def interrupted(path, *others, **options):
        with suppress(FileExistsError):
            original(path, *others, **options)
        if ".seaeos-" in str(path):
            signal.raise_signal(signal.SIGINT)

    earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
    with monkeypatch.context() as patch:
        patch.setattr(owner, name, interrupted)
        status = command(*arguments)[0]
    signal.signal(signal.SIGINT, earlier)
    assert (status, list(out.glob(".seaeos-*"))) == (130, [])
    assert command(*arguments, "--check")[0] == 0 if is_new else contents(out) == before


@pytest.mark.parametrize("closed", [slow(">&-"), slow("2>&-"), slow("<&- >&- 2>&-")])
def test_a_closed_stream(closed, lake):
    words = (*SEAEOS, "generate", lake, "--functions", "rho", "--out", lake.parent)
    done = subprocess.run(["sh", "-c", f'"$@" {closed}', "sh", *words], capture_output=True)
    assert (done.returncode, b"Traceback" in done.stderr) == (0, False)
    assert (lake.parent / "c" / "seaeos_lake.c").exists()


@pytest.mark.parametrize(("arguments", "status"), [("--help", 0), slow("list eos80", 141)])
def test_a_reader_that_has_gone(arguments, status):
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([*SEAEOS, *arguments.split()], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (status, b"")
