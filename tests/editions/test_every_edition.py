"""Every function of each of GSW's editions, against seaeos's Python and the record of GSW's."""

import inspect

import gsw
import numpy as np
import official
import pytest
from gsw_editions import Recorded, record
from support import ROOT, as_tuple, rounding_between_targets, slow, water

import seaeos
from seaeos_gen.emit.editions.interface import interfaces
from seaeos_gen.emit.editions.rules import Guard, read_edition
from seaeos_gen.emit.targets import gsw_fortran
from seaeos_gen.physics.constants import PUBLIC_CONSTANTS

COMPILED = ("c", "fortran")
INTERPRETED = ("matlab", "r")
EDITIONS = ["python", *map(slow, COMPILED + INTERPRETED)]
POINTS = 24
# In turn, each argument is a gap, and then far from any water.
ODD_VALUES = (np.nan, -90.5, 400, 30_000)
OPTIONS = {"p_ref": 300.0, "max_dp": 2.5, "interp_method": "mrst", "factor": 5.0, "axis": 0}
OPTIONS |= {"A": "s2"}
pytestmark = pytest.mark.filterwarnings("ignore::seaeos.InputWarning")


def functions_of(edition):
    return gsw_fortran.procedures() if edition == "fortran" else interfaces(edition)


def assert_is_left_out(edition, names):
    assert names == set(" ".join(read_edition(edition).left_out.values()).split())
    page = (ROOT / "docs" / "standing-in.md").read_text("utf-8")
    assert [name for name in names if f"`{name}`" not in page] == []


@pytest.mark.parametrize("edition", COMPILED)
def test_signatures_are_gsws(edition):
    recorded = dict(record(edition))
    for function in interfaces(edition):
        signature, returned = recorded.pop(function.name), function.returned
        assert signature.parameters == [
            Recorded(own.name, own.role == "result", own.type, bool(own.length), own.is_optional)
            for own in function.parameters
        ]
        returns = {"status": "integer", "pointer": "pointer"}.get(function.rules.returns, "-")
        if returned:
            returns = returned.type.replace("logical", "integer") + "[]" * bool(returned.length)
        assert signature.returns == returns, function.name
        if edition == "c":
            assert signature.is_marked == (function.rules.no_answer == 9e15), function.name
    assert_is_left_out(edition, {name[4:] for name in recorded if "_error_" not in name})


@pytest.mark.parametrize("edition", INTERPRETED)
def test_arguments_and_results_are_gsws(edition):
    recorded = dict(record(edition))
    for function in interfaces(edition):
        signature = recorded.pop(function.name)
        inputs = [own for own in signature.parameters if not own.is_result]
        results = [own.name for own in signature.parameters if own.is_result]
        if function.name == "gsw_stabilise_SA_const_t":
            inputs, results = inputs[:-1], results[:-1]
        assert [own.name for own in function.inputs] == [own.name for own in inputs], function.name
        # The toolbox's test of pt_first_derivatives lets arguments be absent, by a slip.
        for ours, theirs in zip(function.inputs, inputs, strict=True):
            assert ours.is_optional >= theirs.is_optional or "pt_first" in function.name
        assert len(function.results) == max(len(results), 1), function.name
        if edition == "r" and results:
            assert [own.name for own in function.results] == results
        if signature.is_marked and function.parameter("SA"):
            assert Guard("SA", "clamp", 0) in function.rules.guards, function.name
    constants = {constant.name for constant in PUBLIC_CONSTANTS}
    assert_is_left_out(edition, {name[4:] for name in recorded} - constants)


def test_pythons_signatures_are_gsws():
    for name in official.IN_GSW:
        ours, theirs = (inspect.signature(getattr(own, name)) for own in (seaeos.gsw, gsw))
        bare = [own.replace(annotation=own.empty) for own in ours.parameters.values()]
        assert str(inspect.Signature(bare)) == str(theirs), name


def _values(edition, function):
    """Sets of arguments, by their names in seaeos."""
    names = [own.stands_for for own in function.having("argument")]
    if function.kind not in ("point", "orders"):
        p = np.linspace(0, 40, POINTS) ** 2
        cast = {"SA": 35 - np.cos(p / 400) / 2, "CT": 3 + 20 * np.exp(-((p / 300) ** 2)), "p": p}
        cast["SA"][5], cast["CT"][7] = cast["SA"][4], cast["CT"][6]
        cast["SA"][7] = cast["SA"][6]
        cast |= {"lat": 20 + p / 100, "lon": p / 50, "delta_p": 5 + p / 20, "p_ref": 300.0}
        cast |= dict.fromkeys(("tracer", "y", "geo_strf"), cast["CT"] / 3) | {"x": p}
        cast |= dict.fromkeys(("p_i", "xi"), np.linspace(-3, 1700, 31))
        cast |= dict.fromkeys(("Neutral_Density", "gamma_n"), np.array([36.2, 36.9]))
        cast |= {"p_Neutral_Density": np.array([350.0, 900]), "layer_index": np.array([3, 12])}
        cast |= {"t": cast["CT"], "L": 1e-6} | ({"lat": 30.0} if function.kind == "scan" else {})
        with_gap = {n: np.where(p == p[9], np.nan, cast[n]) for n in ("CT", "t", "y", "geo_strf")}
        return [{name: own[name] for name in names} for own in (cast, cast | with_gap)]
    values = water(POINTS, function.callee.module)
    if function.callee.name.endswith("Baltic"):
        values = values | {"lon": 20 + values["lon"] / 30, "lat": 58 + values["lat"] / 30}
    plain = {name: values[name] for name in names}
    orders = [own.stands_for for own in function.having("order")]
    if orders and edition in INTERPRETED:
        # There the orders are single numbers, and those of no derivative are an error.
        return [
            dict(zip(orders, own.entry.orders, strict=True)) | plain for own in function.kernels
        ]
    if orders:
        every = np.indices([6] * len(orders)).reshape(len(orders), -1) - 1
        plain = {name: np.resize(own, every.shape[1]) for name, own in plain.items()}
        plain = dict(zip(orders, every, strict=True)) | plain
    # An error is for the whole call, and has a test of its own.
    spared = [guard.on for guard in function.rules.guards if guard.then == "error"]
    odd = [
        plain | {name: np.full(len(plain[name]), float(value))}
        for name in names
        for value in ODD_VALUES
        if name not in spared
    ]
    return [plain, *odd]


def _as_the_edition_takes(edition, function, values):
    arguments = {}
    for own in function.inputs:
        if own.role == "count":
            (name, *_) = (p.stands_for for p in function.inputs if p.length == own.stands_for)
            arguments[own.name] = len(values[name])
        elif own.role == "option":
            value = values.get(own.stands_for, OPTIONS[own.stands_for])
            is_numbered = own.choices and edition in ("c", "r")
            arguments[own.name] = own.choices.index(value) + 1 if is_numbered else value
        elif own.stands_for in values:
            arguments[own.name] = values[own.stands_for]
    return arguments


def _guarded(function, values):
    """The arguments as the guards of MATLAB's edition leave them."""
    values = dict(values)
    for guard in (own for own in function.rules.guards if own.on in values and own.then != "error"):
        given, where = values[guard.on], values.get(guard.where, 0)
        acts = (given < guard.low) | (given > guard.high)
        acts &= (guard.start <= where) & (where < guard.stop)
        changed = {"clamp": guard.low, "no answer": np.nan, "less one": given - 1}[guard.then]
        values[guard.on] = np.where(acts, changed, given)
    return values


def _by_seaeos(function, values):
    """The results of seaeos's own function, with NaN for no answer."""
    values = {own.stands_for: OPTIONS[own.stands_for] for own in function.having("option")} | values
    if function.runs > 1:
        # seaeos's Python has no straight lines through two curves.
        return [
            np.interp(values["xi"], *np.array([values["x"], values["y"]])[:, values["y"] > 0])
        ] * 2
    values |= function.rules.fixed
    if column := function.callee.column:
        names = {inner: name for name, inner in column.options.items()}
        values = {names.get(key, key): own for key, own in values.items()}
    if function.kind == "orders":
        orders = np.array([values[own.stands_for] for own in function.having("order")])
        is_known = (orders >= 0).all(0) & (orders.sum(0) <= function.callee.group.highest)
        values |= {
            own.stands_for: values[own.stands_for] * is_known for own in function.having("order")
        }
        found = getattr(seaeos, function.callee.name)(**values)
        return [np.where(is_known, found, function.rules.no_answer or np.nan)]
    found = as_tuple(getattr(seaeos, function.callee.name)(**values))
    return [found[int(own.stands_for) - 1] for own in function.results if own.name != "in_ocean"]


def _with_sentinels(function, values, results):
    rules = function.rules
    if rules.no_answer is None or function.kind in ("orders", "scan"):
        return results
    gaps = {name: np.isnan(own) for name, own in values.items()}
    if function.kind == "layers":
        gaps = {name: own[1:] | own[:-1] for name, own in gaps.items() if own.ndim}
    fails = ~np.any(list(gaps.values()), 0)
    for name in gaps.keys() & rules.gaps_fail.split():
        fails |= gaps[name]
    results = [np.where(np.isnan(own) & fails, rules.no_answer, own) for own in results]
    for guard in rules.guards:
        is_outside = (values[guard.on] < guard.low) | (values[guard.on] > guard.high)
        results = [np.where(is_outside, rules.no_answer, own) for own in results]
    return results


@pytest.mark.parametrize("edition", EDITIONS)
def test_values_are_seaeoss(edition, edition_named):
    cases = [
        (function, values, n == 0)
        for function in functions_of(edition)
        for n, values in enumerate(_values(edition, function))
    ]
    calls = [(own.name, _as_the_edition_takes(edition, own, values)) for own, values, _ in cases]
    sentinels = 0
    for (function, values, is_plain), found in zip(
        cases, edition_named(edition).run(calls), strict=True
    ):
        values = _guarded(function, values) if edition == "matlab" else values
        expected = _with_sentinels(function, values, _by_seaeos(function, values))
        found = found[:-1] if function.results[-1].name == "in_ocean" else found
        for ours, true in zip(found, expected, strict=True):
            ours, true = np.ravel(ours).astype(float), np.ravel(true).astype(float)
            if function.rules.is_unguarded:
                ours = np.where(np.isnan(true), np.nan, ours)
            is_special = ~np.isfinite(true) | (true == function.rules.no_answer)
            np.testing.assert_array_equal(ours[is_special], true[is_special], function.name)
            share = rounding_between_targets(function.callee.name) if is_plain else 1e-7
            allowed = share * np.abs(true[~is_special]).max(initial=0)
            np.testing.assert_allclose(
                ours[~is_special], true[~is_special], 1e-12, allowed, err_msg=function.name
            )
            assert not (is_plain and is_special.all()) or "multiple" in function.results[-1].name
            sentinels += (true == function.rules.no_answer).sum()
    assert sentinels > 1000 or edition not in COMPILED


def _official_calls(edition):
    """Each function that has check values, with its arguments and the place of its results."""
    for function in functions_of(edition):
        name = function.callee.name
        if name not in official.RESULTS or (function.kind == "stations" and edition != "matlab"):
            continue
        given = official.arguments(name)
        takes = {own.stands_for for own in function.inputs} | {*function.rules.fixed}
        if "interp_method" in given and "interp_method" not in takes:
            continue
        values = {own.stands_for: own.default or 0 for own in function.having("argument")}
        values |= {"max_dp": 1.0, "factor": 9.0, "A": "gn"} | given
        values |= {"factor": 0.33} if name == "tracer_interp" else {}
        if edition == "matlab":
            # The toolbox takes the casts as they are, and counts layers from 1.
            values |= {"layer_index": given["layer_index"] + 1} if "layer_index" in given else {}
            yield (
                function,
                {key: np.atleast_2d(own) if np.ndim(own) else own for key, own in values.items()},
                ...,
            )
            continue
        if function.kind == "point":
            arrays = np.broadcast_arrays(
                *(values[p.stands_for] for p in function.having("argument"))
            )
            flat = dict(zip(values, map(np.ravel, arrays), strict=False))
            yield function, flat, ...
            continue
        for cast in range(3):
            column = {
                own.stands_for: np.broadcast_to(array, (45, 3))[:, cast]
                if own.length == "levels" else np.squeeze(array)[()]
                for own in function.having("argument", "option")
                for array in [values.get(own.stands_for, 0)]
            }  # fmt: skip
            yield function, column, cast


@pytest.mark.parametrize("edition", EDITIONS[1:])
def test_the_official_check_casts(edition, edition_named):
    cases = list(_official_calls(edition))
    calls = [(own.name, _as_the_edition_takes(edition, own, values)) for own, values, _ in cases]
    gathered = {}
    for (function, _, _), found in zip(cases, edition_named(edition).run(calls), strict=True):
        in_order = sorted(
            zip(function.results, found, strict=True), key=lambda own: own[0].stands_for
        )
        for key, (_, values) in zip(official.RESULTS[function.callee.name], in_order, strict=False):
            gathered.setdefault((function.name, key), []).append(values)
    failed = set()
    for (_, key), parts in gathered.items():
        shape = official.casts()[key].shape
        values = (
            parts[0]
            if edition == "matlab"
            else np.transpose(list(map(np.ravel, parts))).reshape(shape)
        )
        error, tolerance = official.error_and_tolerance(
            key, np.where(values < 1e10, values, np.nan)
        )
        failed |= set() if error <= tolerance else {key}
    assert len(gathered) > 200
    assert failed <= official.WRONG
