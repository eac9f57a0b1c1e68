"""Carry out the subcommands of `seaeos`: `run_NAME` takes the options and returns the status."""

import os
import textwrap
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path
from typing import TypeVar

from . import output, pipeline
from .audit import explain, report, run
from .audit.definitions import source_faults
from .audit.ocean.reading import Hydrography
from .audit.others import run as others
from .derive.catalog import Catalog, Home, find_home
from .derive.derivation import Derivation
from .derive.top_level import top_level
from .derive.wording import range_text
from .emit.targets import TARGETS
from .emit.targets.python import DISTRIBUTION
from .emit.text import plain
from .errors import BadInput, excerpt
from .fit import fitting, request, writing
from .mathematics.tables import tables_of
from .physics import SUBJECTS
from .progress import say, tracked
from .spec.document import suggest
from .spec.loader import built_in_names, find
from .spec.variant import Variant
from .symbolic.sampling import Box

AnyHome = TypeVar("AnyHome", bound=Home)


def _noted(home: AnyHome) -> AnyHome:
    """Print a warning for each doubt about a variant's file, and return `home` unchanged."""
    for doubt in home.doubts if isinstance(home, Variant) else ():
        say(f"seaeos: warning: {doubt}")
    return home


def run_list(options: Namespace) -> int:
    listed: dict[tuple[str, ...], str] = {}
    for variant in [_noted(find(name)) for name in options.variants or built_in_names()]:
        catalog = Catalog(variant)
        functions = catalog.functions
        if not variant.is_built_in:
            tried = tracked(f"{variant.name}: trying functions", functions, only_if_slow=True)
            functions = tuple(filter(Derivation(variant).offers, tried))
        offered = {function.name for function in functions}
        names = (
            *dict.fromkeys(own.public_name for own in functions if not own.is_private),
            *(own.name for own in catalog.columns if offered.issuperset(own.own_kernels)),
        )
        first = listed.setdefault(names, variant.name)
        terms = sum(map(len, variant.parts.values()))
        size = f" ({terms} terms)" if terms else ""
        print(f"{variant.name}({', '.join(variant.present)})")
        for label, text in (
            ("source", plain(variant.source)),
            ("form", f"{variant.kind} = {variant.formula_text}{size}"),
            ("range", range_text(variant.box, variant)),
            ("functions", ", ".join(names) if first == variant.name else f"as {first}"),
        ):
            if text:
                print(
                    textwrap.fill(
                        text, 100, initial_indent=f"  {label:11}", subsequent_indent=" " * 13
                    )
                )
    return 0


def run_generate(options: Namespace) -> int:
    subjects = [SUBJECTS[name] for name in options.variants if name in SUBJECTS]
    defaults = [name for name, target in TARGETS.items() if target.is_default]
    targets = options.target or [name for name in defaults if name != "python" or not subjects]
    if subjects and (options.compile or "python" in targets):
        raise BadInput(
            f"{subjects[0].name} is part of the seaeos package; alone, its targets are c, fortran "
            "and c-library"
        )
    for target in targets:
        if target not in TARGETS:
            raise BadInput(
                f"--target: unknown target {excerpt(target)}; {suggest(target, TARGETS)}"
            )
    editions = [name for name in targets if TARGETS[name].edition]
    for option, is_given in {
        "variant": options.variants,
        "--functions": options.functions,
        "--precision single": options.precision == "single",
        "--salinity-floor": options.salinity_floor,
    }.items():
        if editions and is_given:
            raise BadInput(f"--target {editions[0]} is GSW's interface, so it takes no {option}")
    if options.compile and options.check:
        raise BadInput("--check writes nothing, so it cannot go with --compile")
    if options.compile and "python" not in targets:
        raise BadInput("--compile builds the Python package's core, so --target must have python")
    if options.functions and not options.variants:
        raise BadInput("--functions needs a variant, as in: seaeos generate poly75 --functions rho")
    variants = [_noted(find(name)) for name in options.variants if name not in SUBJECTS]
    for variant in (variant for variant in variants if not variant.is_built_in):
        for fault in source_faults(pipeline.build_module(variant, (), quiet=True)):
            say(f"seaeos: warning: {fault}")
    is_single = options.precision == "single"
    files = pipeline.generate(
        [*variants, *subjects], targets, options.functions, is_single, options.salinity_floor
    )

    packages = list(dict.fromkeys(variant.name for variant in variants)) or [DISTRIBUTION]
    packages = packages if "python" in targets else []
    folder = options.out
    obsolete = output.leftovers(folder, files, [*packages, "c-library", *editions])
    if options.check:
        stale = output.differing(folder, files) + obsolete
        for name in stale:
            print(f"stale: {folder / name}")
        print(
            f"{folder} is stale; run this without --check" if stale else f"{folder} is up to date"
        )
        return 1 if stale else 0
    changed = output.write(folder, files, obsolete, packages if options.compile else [])
    for name in obsolete:
        print(f"removed {folder / name}")
    print(f"{folder}: {len(files.keys() & set(changed))} of {len(files)} files written")
    if packages and not options.compile:
        print("For the fast C core, add --compile, or install the package with pip.")
    return 0


def run_explain(options: Namespace) -> int:
    if options.function is None and not options.table:
        if callee := top_level().get(options.variant):
            name = callee.column.name if callee.column else callee.functions[0].public_name
            raise BadInput(f"give a variant first, as in: explain {callee.module} {name}")
        raise BadInput(f"give a function, as in: explain {options.variant} FUNCTION; or --table")
    home = _noted(find_home(options.variant))
    if options.table and not tables_of(Catalog(home)):
        raise BadInput(f"--table: {options.variant} has no table of its own")
    only = [options.function] * bool(options.function)
    module = pipeline.build_module(home, only, quiet=True, checks_units=True)
    borrowed = pipeline.borrowed_modules(module.columns)
    settings = {name: getattr(options, name) for name in ("latex", "full", "table")}
    print(explain.explain(module, borrowed, **settings), end="")
    return 0


def _check_audit_options(options: Namespace) -> None:
    for option, needed in (("tolerance", "against"), ("call", "against"), ("var", "ocean")):
        if getattr(options, option) and getattr(options, needed) is None:
            raise BadInput(f"--{option} goes with --{needed}")
    if options.range and options.against is None and not options.points:
        raise BadInput("--range goes with --against or --points")
    if len(dict(options.range)) < len(options.range):
        raise BadInput("--range: give each argument once")
    is_of_table = options.against is not None and others.is_table(options.against)
    if is_of_table and options.call:
        raise BadInput("--call is for code; a table's columns go by the names in its header")
    if is_of_table and not options.variants:
        raise BadInput(
            "--against with a table needs the variant that it is of, as in: audit poly75 --against "
            + options.against
        )
    for option in (o for o in ("call", "ocean", "points") if getattr(options, o)):
        subjects = [name for name in options.variants if name in SUBJECTS and option != "call"]
        if subjects or not options.variants or (option == "points" and len(options.variants) > 1):
            raise BadInput(f"--{option} needs a variant, as in: audit poly75 --{option} ...")


def _write_points(home: Home, path: Path, limits: Box) -> int:
    text = others.points_table(home, limits)
    # A table that the user has filled in is theirs, though its first line is still seaeos's.
    if os.path.lexists(path) and output.differing(path.parent, {path.name: text}):
        raise BadInput(f"{path}: it exists, and may hold your results; move it, or write elsewhere")
    output.write(path.parent, {path.name: text})
    print(f"wrote {path}; fill in its last column, or add others, and audit --against it")
    return 0


def run_audit(options: Namespace) -> int:
    _check_audit_options(options)
    homes = [_noted(find_home(name)) for name in options.variants]
    if options.points:
        return _write_points(homes[0], options.points, dict(options.range))
    if options.report:
        output.refuse_foreign(options.report.parent, {options.report.name: report.FIRST_LINE})
    pending: Iterator[run.Audit]
    if options.against is None:
        ocean = Hydrography(options.ocean, options.var) if options.ocean else None
        homes = homes or pipeline.built_in_homes()
        pending = (run.audit(home, ocean, options.quick) for home in homes)
    else:
        tolerance, limits = options.tolerance or 1e-9, dict(options.range)
        pending = others.audit_others(homes, options.against, options.call, tolerance, limits)
    audits = []
    for audit in pending:
        audits.append(audit)
        if not options.json:
            is_brief = bool(options.against) and (len(audit.findings) > 20 or not homes)
            print(report.as_text(audit, brief=is_brief), flush=True)
    if options.json:
        print(report.as_json(audits))
    if options.report:
        output.write(options.report.parent, {options.report.name: report.as_html(audits)})
        say(f"wrote {options.report}")
    if all(finding.passed is None for audit in audits for finding in audit.findings):
        raise BadInput("--against: nothing was shown to be right or wrong; see the notes above")
    return 1 if any(audit.failures for audit in audits) else 0


def run_fit(options: Namespace) -> int:
    wanted = request.from_options(options)
    writing.refuse_foreign(options.out, wanted.name)
    result = fitting.fit(wanted)
    print(writing.summary(result))
    if not result.meets(wanted.tolerance):
        print(
            f"The tolerance of {wanted.tolerance:g} kg/m3 cannot be reached: with "
            f"{len(result.terms)} terms the largest error is {result.largest['rho']:.2g}.\n"
            "Nothing was written. Allow a larger error or more terms, or narrow the range."
        )
        return 1
    files = writing.files(wanted, result)
    output.write(options.out, files)
    print("wrote " + " and ".join(str(options.out / name) for name in files))
    return 0
