import gc
import shutil

import pytest
from gsw_editions import built, edition_named  # noqa: F401
from hypothesis import HealthCheck, settings
from support import DATA, ROOT, run

import seaeos
from seaeos._runtime.engine import backend as _backend
from seaeos_gen import cli, pipeline

# As in the command. With the default, a derivation spends a fifth of its time in the collector.
gc.set_threshold(pipeline.GARBAGE_THRESHOLD)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture, HealthCheck.too_slow],
)
settings.load_profile("seeded")

assert _backend.core, "the tests need the C core: run make"
INSTRUCTION_SETS = _backend.core.instruction_sets


def _running_on(name):
    before = _backend.instruction_set
    _backend.use(None if name == "numpy" else name)
    yield name
    _backend.use(before)


@pytest.fixture(params=["numpy", *INSTRUCTION_SETS])
def every_backend(request):
    """NumPy, and each instruction set that this machine runs."""
    yield from _running_on(request.param)


@pytest.fixture(params=["numpy", INSTRUCTION_SETS[-1]])
def backend(request):
    """NumPy, and the default."""
    yield from _running_on(request.param)


@pytest.fixture(autouse=True)
def _restore_threads():
    before = seaeos.get_num_threads()
    yield
    seaeos.set_num_threads(before)


@pytest.fixture
def command(capsys):
    """Runs `seaeos ...` in this process, and gives its status, output and errors."""

    def in_process(*arguments):
        try:
            status = cli.main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return (status, *capsys.readouterr())

    return in_process


@pytest.fixture
def lake(tmp_path):
    """A user's variant file, with its table beside it."""
    for name in ("lake.toml", "lake.csv"):
        shutil.copy(DATA / name, tmp_path)
    return tmp_path / "lake.toml"


@pytest.fixture
def repository(tmp_path):
    """The working tree as a repository of its own, so that nothing built here can help."""
    folder = tmp_path / "repository"
    listed = run("git", "ls-files", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in (name for name in listed.splitlines() if (ROOT / name).exists()):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    identity = ("-c", "user.name=tests", "-c", "user.email=tests@example.invalid")
    for command in (("init",), ("add", "."), (*identity, "commit", "-m", "Snapshot")):
        run("git", *command, cwd=folder)
    return folder
