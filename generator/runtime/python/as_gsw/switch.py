"""Make `import gsw` give seaeos.gsw, in this process and in those that it starts."""

import importlib
import os
import sys
import warnings
from collections.abc import Callable
from typing import Any

_OURS, _THEIRS, _READS_SIGNATURES = "seaeos.gsw", "gsw", "gsw_xarray"
# This folder holds a package named gsw. On PYTHONPATH, it reaches new processes too.
_FOLDER = os.path.join(os.path.dirname(os.path.dirname(os.path.dirname(__file__))), "_as_gsw")
_USAGE = """\
usage: python -m seaeos SCRIPT [ARGUMENT ...]
       python -m seaeos -m MODULE [ARGUMENT ...]
       python -m seaeos -c CODE [ARGUMENT ...]

Runs a Python program in which `import gsw` gives seaeos.gsw.
To generate, explain, audit or fit, use the command `seaeos`."""


def as_gsw() -> None:
    """
    Make `import gsw` give `seaeos.gsw` from now on, in new workers and subprocesses too.

    Call it before anything imports gsw: a module that already has the real gsw keeps it, and this
    function then warns. It puts a folder first on `sys.path` and on PYTHONPATH. Workers that are
    already running, or that run on another machine, must call it themselves.
    """
    earlier = sys.modules.get(_THEIRS)
    _put_first_on_pythonpath()
    sys.path[:] = [_FOLDER, *(entry for entry in sys.path if entry != _FOLDER)]
    if earlier is not None and earlier.__name__ != _OURS:
        warnings.warn(
            "as_gsw: gsw is already imported, and the modules that have it go on using it; "
            "call as_gsw() before those imports, or run the program with `python -m seaeos`",
            RuntimeWarning,
            stacklevel=2,
        )
        for name in [name for name in sys.modules if name.startswith(f"{_THEIRS}.")]:
            del sys.modules[name]
    take_the_name()


def _put_first_on_pythonpath() -> None:
    entries = os.environ["PYTHONPATH"].split(os.pathsep) if os.environ.get("PYTHONPATH") else []
    os.environ["PYTHONPATH"] = os.pathsep.join([_FOLDER, *(e for e in entries if e != _FOLDER)])


def take_the_name() -> None:
    """Register seaeos.gsw and its submodules under gsw's names."""
    importlib.import_module(_OURS)
    for name, module in list(sys.modules.items()):
        if f"{name}.".startswith(f"{_OURS}."):
            sys.modules[_THEIRS + name.removeprefix(_OURS)] = module
    if _READS_SIGNATURES in sys.modules:
        _hide_keywords()
    elif _OnImport not in sys.meta_path:
        sys.meta_path.insert(0, _OnImport)


class _OnImport:
    """An import hook that calls `_hide_keywords` when gsw-xarray is imported.

    It is a finder that never finds a module.
    """

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> None:
        if name == _READS_SIGNATURES:
            _hide_keywords()


def _hide_keywords() -> None:
    """Remove `**kwargs` from the signature that each function of seaeos.gsw shows.

    The functions still take those keywords. gsw-xarray 0.5 takes `**kwargs` for an argument, and so
    fails even with gsw itself.
    """
    import inspect

    functions = sys.modules[f"{_OURS}._functions"]
    for function in map(vars(functions).__getitem__, functions.__all__):
        parameters = inspect.signature(function).parameters.values()
        function.__signature__ = inspect.Signature(
            [own for own in parameters if own.kind != own.VAR_KEYWORD]
        )


def folders_of_real_gsw() -> list[str]:
    """List the folder of the real gsw package, if it is installed, without importing it."""
    from importlib.machinery import PathFinder

    ours = os.path.realpath(_FOLDER)
    spec = PathFinder.find_spec(_THEIRS, [e for e in sys.path if os.path.realpath(e) != ours])
    return list(spec.submodule_search_locations or ()) if spec else []


def importing_submodules(package: str) -> Callable[[str], Any]:
    """Make a package's `__getattr__`, which imports a private submodule when it is first used."""

    def imported(name: str) -> Any:
        from importlib.util import find_spec

        if name[:1] == "_" != name[1:2] and name.isidentifier() and find_spec(f"{package}.{name}"):
            return importlib.import_module(f"{package}.{name}")
        raise AttributeError(f"module {package!r} has no attribute {name!r}", name=name)

    return imported


def run_program() -> None:
    """Start Python afresh on the rest of the command line, with gsw's name taken by seaeos."""
    words = sys.argv[1:]
    fault = ""
    if words[:1] in (["-h"], ["--help"]):
        print(_USAGE)
        return
    if not words:
        fault = "no program is given"
    elif not words[0].startswith("-") and not os.path.exists(words[0]):
        fault = f"{words[0]}: no such script"
    elif sys.flags.ignore_environment or words[0] in ("-I", "-E"):
        fault = "with -I or -E, Python ignores PYTHONPATH; call seaeos.as_gsw() in the program"
    if fault:
        print(f"{_USAGE}\n\nseaeos: error: {fault}", file=sys.stderr)
        raise SystemExit(2)
    _put_first_on_pythonpath()
    # Python's own options stand before `-m seaeos`, whose m may end a cluster of them.
    options = sys.orig_argv[1 : -len(words)]
    options = options[:-1] if options[-1] == "seaeos" else options
    last = options.pop().rpartition("m")[0]
    command = [sys.executable, *options, *[last] * (last != "-"), *words]
    if sys.platform == "win32":
        import subprocess

        raise SystemExit(subprocess.call(command))
    os.execv(sys.executable, command)
