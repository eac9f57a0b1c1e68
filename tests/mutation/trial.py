"""Try one slip: find the functions that it reaches, see if their values change, and audit them.

Each function here runs in a new process, which has not yet imported physics/.
"""

import contextlib
import hashlib
import importlib
import importlib.machinery
import io
import random
from collections.abc import Mapping
from functools import cache
from pathlib import Path

import numpy as np
import sympy
from slips import slips_in

import seaeos_gen
from seaeos_gen.notation.terms import Term

PHYSICS = Path(seaeos_gen.__file__).with_name("physics")
# One variant of each kind. The other models have no function that these lack.
VARIANTS = ("poly75", "jmd95", "roquet55", "eos80", "exact")
CHANGE = 1e-9
UNCHANGED, REFUSED, CAUGHT, SURVIVED = "changes no value", "gives no value", "caught", "SURVIVED"
_PROBES = 3000
_FIRST_BATCH = 3
_NO_EFFECT = {"serial", "evidence", "tried_at", "description", "summary", "variables", "order"}
_NO_EFFECT |= {"written_at"}


def _load(name):
    return importlib.import_module(f"seaeos_gen.{name}")


def homes():
    return [*_load("physics").SUBJECTS, *VARIANTS]


def every_slip(seed):
    """The slips of each file that has a place for any."""
    arguments, found = _load("physics").ARGUMENTS, {}
    for path in sorted(PHYSICS.glob("[a-z]*.py")):
        names = arguments | vars(_load(f"physics.{path.stem}"))
        units = {
            name: str(getattr(value, "unit", "an expression"))
            for name, value in names.items()
            if isinstance(value, sympy.Expr)
        }
        draw = random.Random(f"{seed} {path.stem}")
        found[path.stem] = list(slips_in(path.stem, path.read_text("ascii"), units, draw))
    return {file: slips for file, slips in found.items() if slips}


def _fingerprint(value, known):
    """A digest of all that an entry or a term is made of."""
    if isinstance(value, Mapping):
        parts = [_fingerprint(pair, known) for pair in value.items()]
    elif isinstance(value, list | tuple):
        parts = [_fingerprint(item, known) for item in value]
    elif isinstance(value, sympy.Basic) and not isinstance(value, Term):
        parts = [_fingerprint(item, known) for item in value.args] or [str(value)]
        parts = sorted(parts) if value.is_Add or value.is_Mul else parts
    elif isinstance(value, Term) or type(value).__module__.startswith("seaeos_gen.notation"):
        if id(value) not in known:
            fields = {name: own for name, own in vars(value).items() if name not in _NO_EFFECT}
            known[id(value)] = _fingerprint(fields, known)
        parts = [known[id(value)]]
    else:
        parts = [
            getattr(value, "name", "") if callable(value) or hasattr(value, "table") else value
        ]
    return hashlib.sha1(repr((type(value).__name__, parts)).encode()).hexdigest()


@cache
def _fingerprints():
    known = {}
    return {name: _fingerprint(entry, known) for name, entry in _entries().items()}


def _entries():
    return _load("physics").ENTRIES | _load("physics").COLUMN_ENTRIES


def _built(home, names=None):
    catalog, pipeline = _load("derive.catalog"), _load("pipeline")
    return pipeline.build_module(catalog.find_home(home), names, quiet=True, if_offered=True)


def _values(code, function, points):
    """Its results, and the defaults of its arguments, which a caller's values depend on too."""
    defaults = [argument.default or 0 for argument in function.entry.arguments]
    return [*(values.astype(float) for values in code(function, points)), np.array(defaults, float)]


def _column_values(module):
    """Each column function's results on seeded casts, and the defaults of its options."""
    code, random, found = _load("audit.columns").InNumpy(module), np.random.default_rng(0), {}
    casts = []
    for levels in (2, 3, *[12] * 60):
        p = random.uniform(0, 25) + np.cumsum(random.uniform(0, 9, levels) ** 1.5) - 3
        SA, CT = 35 + np.cumsum(random.exponential(0.1, levels)), random.normal(-1.5, 0.5, levels)
        casts.append([SA, CT, p, np.arange(2.0), random.uniform(0, p[-1], 2)])
    for column in module.columns:
        values = [[item.default for item in column.signature if type(item.default) in (int, float)]]
        is_tried = column.is_scan and not _load("audit.columns").needs_core(column)
        for SA, CT, p, numbers, targets in casts if is_tried else ():
            by_role = [p, SA, CT, numbers if "layer_index" in column.arguments else targets]
            by_role += [26 + numbers]
            names = list(column.arguments)
            given = {names[n]: own for n, own in zip(column.roles, by_role, strict=True) if n >= 0}
            values += code(
                column,
                given | {"lat": 30, **({"p_ref": p[1]} if "p_ref" in column.options else {})},
            )
        found[column.name] = np.concatenate(values)
    return found


def baseline(home):
    """For each function of the home as it stands: its fingerprint, probing points, and values.

    The points are of two kinds: those of the record of released bits, which are random and reach a
    little beyond the range, and waters within the range, its edges among them.
    """
    from seeded_inputs import inputs_of
    from support import module_of

    inputs, module, found = _load("audit.inputs"), _built(home), {}
    code = _load("audit.implementations").emitted_numpy(module)
    # An audit of a few functions that failed with no slip would seem to catch everything.
    assert not _failed_check(_built(home, [module.kernels[0].name]))
    waters = inputs.Waters(module.derivation, _PROBES // 3, edge=4)
    for function in (kernel.function for kernel in module.kernels):
        columns = inputs_of(module_of(home)._KERNELS[function.name], _PROBES)
        pairs = zip(function.arguments, columns, strict=True)
        points = {name: np.concatenate([own, waters(function)[name]]) for name, own in pairs}
        points = inputs.with_look_up(function, points)
        found[function.name] = (
            _fingerprints()[function.name],
            points,
            _values(code, function, points),
        )
    for name, values in _column_values(module).items():
        found[name] = (_fingerprints()[name], None, values)
    return found


def _import_with(slip):
    """Import physics/ with the slip in it. A neighbouring argument need not have been imported."""
    loader = importlib.machinery.SourceFileLoader
    get_code, name = loader.get_code, f"seaeos_gen.physics.{slip.file}"

    def with_slip(self, fullname):
        if fullname != name:
            return get_code(self, fullname)
        source = slip.made_in(Path(self.path).read_text("ascii"))
        if slip.kind == "neighbour" and slip.file != "arguments":
            source = f"from .arguments import *; {source}"
        return compile(source, self.path, "exec")

    loader.get_code = with_slip
    _load("physics")


def _batches(slip, baselines):
    """The functions that the slip reaches, by home. A few from its own file come first."""
    catalog, entries, first, rest = _load("derive.catalog"), _entries(), [], []
    for home, before in baselines.items():
        offered = catalog.Catalog(catalog.find_home(home))
        now = [function.name for function in (*offered.functions, *offered.columns)]
        reached = [n for n in now if n in before and _fingerprints()[n] != before[n][0]]
        own = [name for name in reached if entries[name].topic == slip.file][:_FIRST_BATCH]
        for name in before.keys() - set(now):
            raise LookupError(f"{home} has no {name}")
        first += [(home, own)] if own else []
        rest += [(home, [n for n in reached if n not in own])] if reached != own else []
    return first + sorted(rest, key=lambda batch: len(batch[1]))


def _changed(module, before):
    """The name of a function whose values have changed, and by what share of their magnitude."""
    code = _load("audit.implementations").emitted_numpy(module)
    for name in module.omitted:
        raise LookupError(f"{module.name} has no {name}")
    for function in (kernel.function for kernel in module.kernels):
        _, points, old = before[function.name]
        # The columns are passed by position, as a user passes them.
        given = dict(zip(function.inputs, points.values(), strict=True))
        for now, was in zip(_values(code, function, given), old, strict=True):
            with np.errstate(invalid="ignore"):
                errors = np.where((now == was) | (np.isnan(now) & np.isnan(was)), 0, abs(now - was))
            magnitude = np.abs(was[np.isfinite(was)]).max(initial=0)
            if (differs := ~(errors <= CHANGE * magnitude)).any():
                n = differs.argmax()
                at = ", ".join(f"{own[n]:.6g}" for own in list(points.values()))
                return f"{function.name}({at}) was {was[n]:.12g}, and is {now[n]:.12g}"
    for name, now in _column_values(module).items():
        was = before[name][2]
        if now.shape != was.shape or not np.allclose(now, was, CHANGE, 0, equal_nan=True):
            return f"{name} has changed on a seeded cast"
    return ""


def _failed_check(module):
    """The first check that `seaeos audit --quick` fails, of those that concern these functions."""
    with contextlib.redirect_stderr(io.StringIO()):
        findings = _load("audit.run").of_the_code(module, quick=True)
        return next((finding.check for finding in findings if finding.passed is False), "")


def outcome(slip, baselines):
    """What became of the slip, and the detail of that."""
    change, unaudited = "", []
    with contextlib.redirect_stderr(io.StringIO()):
        try:
            _import_with(slip)
            batches = _batches(slip, baselines)
        except Exception as error:
            return REFUSED, repr(error)
        for home, names in batches:
            try:
                unaudited.append(_built(home, names))
                change = change or _changed(unaudited[-1], baselines[home])
            except Exception as error:
                return REFUSED, repr(error)
            while change and unaudited:
                if check := _failed_check(unaudited.pop()):
                    return CAUGHT, check
    return (SURVIVED, change) if change else (UNCHANGED, "")
