"""Parse the arguments of the `seaeos` command, run the command, and report its errors.

Exit status: 0 fine, 1 a check failed, 2 bad input.
"""

import argparse
import contextlib
import gc
import io
import math
import os
import signal
import sys
from collections.abc import Sequence
from pathlib import Path

from . import __version__, stopping
from .errors import BadInput

_VARIANT = "a built-in variant or a FILE.toml"
_VARIANT_OR_SUBJECT = f"{_VARIANT}; or for the functions of no variant, a module such as common"


def _names(text: str) -> list[str]:
    names = [name.strip() for name in text.split(",") if name.strip()]
    if not names:
        raise argparse.ArgumentTypeError("expected names separated by commas")
    return list(dict.fromkeys(names))


def _finite(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number")
    return value


def _positive(text: str) -> float:
    if _finite(text) <= 0:
        raise argparse.ArgumentTypeError(f"{text} is not above zero")
    return float(text)


def _limits(text: str) -> list[tuple[str, tuple[float, float]]]:
    limits = []
    for limit in _names(text):
        name, _, ends = limit.partition("=")
        low, colon, high = ends.partition(":")
        if not colon or _finite(low) >= _finite(high):
            raise argparse.ArgumentTypeError(
                f"{limit!r} is not NAME=LOWEST:HIGHEST, with the lowest below the highest"
            )
        limits.append((name.strip(), (float(low), float(high))))
    return limits


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="seaeos",
        description="Derive, generate, audit and fit equations of state of seawater.",
        epilog="Exit status: 0 fine, 1 a check failed, 2 bad input.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"seaeos {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(
        name: str, purpose: str, variants: str = "", kinds: str = _VARIANT
    ) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        if variants:
            added.add_argument(
                "variants", nargs="*", metavar="VARIANT",
                help=f"{kinds} (default: {variants})",
            )  # fmt: skip
        return added

    command("list", "show variants, with their variables, ranges and functions", "all built in")

    add = command(
        "generate", "write Python, C and Fortran", "the seaeos package", _VARIANT_OR_SUBJECT
    ).add_argument
    add(
        "--target", type=_names,
        help="any of python,c,fortran (the default), c-library, and GSW's own interfaces: gsw-c, "
        "gsw-fortran, matlab and r",
    )  # fmt: skip
    add("--functions", type=_names, metavar="NAMES", help="emit only these, such as rho,alpha")
    add(
        "--precision", choices=("double", "single"), default="double",
        help="of the C and Fortran (default: double); a Python package has both",
    )  # fmt: skip
    add("--salinity-floor", action="store_true", help="stay finite at and below zero salinity")
    add("--out", type=Path, default=Path("generated"), metavar="DIR", help="default: generated")
    add("--compile", action="store_true", help="build the Python package's C core in place")
    add("--check", action="store_true", help="write nothing; fail if the output is stale")

    add = command("explain", "show how a function is derived").add_argument
    add("variant", metavar="VARIANT", help=_VARIANT_OR_SUBJECT)
    add("function", metavar="FUNCTION", nargs="?", help="may be left out with --table")
    add("--table", action="store_true", help="print the coefficients, and then the check values")
    add("--latex", action="store_true", help="print a LaTeX document")
    add("--full", action="store_true", help="write out each polynomial, and the program")

    audit = command(
        "audit", "prove and measure a variant, or check other code", "all", _VARIANT_OR_SUBJECT
    )
    add = audit.add_mutually_exclusive_group().add_argument
    add("--against", metavar="THEIRS", help="a Python module, a C or Fortran file, or results")
    add("--points", type=Path, metavar="FILE.csv", help="write inputs, for other code to fill in")
    add("--ocean", type=Path, metavar="FILE.nc", help="also give the errors in this hydrography")
    add = audit.add_argument
    add(
        "--call", action="append", default=[],
        help="with --against: how to call theirs, as 'rho = density(pt, SP, p * 1e4) + 1000'",
    )  # fmt: skip
    add(
        "--var", action="append", default=[], metavar="OURS=THEIRS",
        help="with --ocean: the variable for SA, SP, CT, pt, t, p, depth, lon or lat, as SP=PSAL",
    )  # fmt: skip
    add(
        "--tolerance", type=_positive,
        help="with --against: the error allowed, as a share of the magnitude (default: 1e-9)",
    )  # fmt: skip
    add(
        "--range", type=_limits, action="extend", default=[], metavar="NAME=LO:HI",
        help="with --against or --points: keep an argument within these limits, as SA=1:40",
    )  # fmt: skip
    add("--quick", action="store_true", help="leave out the C core and single precision")
    add("--report", type=Path, metavar="FILE.html", help="write a self-contained page")
    add("--json", action="store_true", help="print the findings as JSON")

    add = command("fit", "fit a polynomial to the Gibbs function").add_argument
    add("--name", required=True, help="the new variant's name")
    for name, unit in (("SA", "g/kg"), ("CT", "degrees C"), ("p", "dbar")):
        add(f"--{name}", nargs=2, type=_finite, metavar=("LO", "HI"), help=f"range in {unit}")
    add("--funnel", action="store_true", help="fit over the oceanographic funnel")
    add("--tolerance", type=_positive, metavar="KG_PER_M3", help="largest density error allowed")
    add("--terms", type=int, metavar="N", help="use this many terms")
    add("--like", metavar="VARIANT", help="keep this variant's terms and variables")
    add("--extrapolate", action="store_true", help="allow a range beyond the Gibbs function's")
    add("--out", type=Path, default=Path(), metavar="DIR", help="default: the current folder")
    return parser


def _run(arguments: Sequence[str] | None) -> int:
    options = _parser().parse_args(arguments)
    # Linear algebra on one thread repeats exactly, and its matrices are too small to gain by more.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Imported late, so that --help does not wait for SymPy.
    from . import commands, pipeline

    gc.set_threshold(pipeline.GARBAGE_THRESHOLD)
    status: int = getattr(commands, f"run_{options.command}")(options)
    sys.stdout.flush()
    return status


def _ended(status: int, message: str = "") -> int:
    with contextlib.suppress(OSError):
        if message:
            print(f"seaeos: {message}", file=sys.stderr)
    return status


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None and signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        # Before and after the work there is nothing to clean up, so Ctrl-C may simply end it.
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    for name in ("stdin", "stdout", "stderr"):
        if getattr(sys, name) is None:
            # The stream is closed. The null device takes its descriptor, so no output file can.
            nothing = os.open(os.devnull, os.O_RDWR)
            os.set_inheritable(nothing, True)
            setattr(sys, name, os.fdopen(nothing, "r" if name == "stdin" else "w", closefd=False))
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with stopping.on_signals():
            return _run(arguments)
    except BadInput as error:
        return _ended(2, f"error: {error}")
    except KeyboardInterrupt as stop:
        number = stop.args[0] if isinstance(stop, stopping.Stopped) else signal.SIGINT
        return _ended(128 + number, "interrupted")
    except BrokenPipeError:
        return 141
    except OSError as error:
        return _ended(2, f"error: {error.filename or 'cannot write'}: {error.strerror or error}")
    finally:
        for stream in (sys.stdout, sys.stderr):
            try:
                stream.flush()
            except OSError:
                # What is still buffered must not fail again at exit.
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
