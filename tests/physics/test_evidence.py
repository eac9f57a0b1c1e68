"""The evidence of physics/: it is true to its sources, and the audit fails if it is too thin."""

import itertools
import sys
from dataclasses import replace

import gsw
import numpy as np
import official
import plain_casts
import pytest
from gsw_values import gsw_values
from support import ROOT, as_tuple, run

from seaeos_gen import pipeline
from seaeos_gen.audit import evidence
from seaeos_gen.audit.columns import column_functions, published_casts
from seaeos_gen.audit.evidence import VALUES, is_tied, published
from seaeos_gen.audit.implementations import emitted_numpy
from seaeos_gen.derive.catalog import Catalog, find_home
from seaeos_gen.notation import D, Output, Solve, equals, result
from seaeos_gen.notation.quantity import Quantity, rests_on
from seaeos_gen.notation.terms import terms_in
from seaeos_gen.physics import ENTRIES
from seaeos_gen.physics.arguments import P, p
from seaeos_gen.physics.density import kappa, rho
from seaeos_gen.spec.numbers import parse_decimal

HOMES = sorted(path.stem for path in VALUES.glob("*.csv"))
RESULTS = [own for entry in ENTRIES.values() for own in entry.results.values()]


def test_every_result_has_outside_evidence():
    assert [own.name for own in RESULTS if not is_tied(own)] == []


def test_what_is_no_evidence():
    loose = result("loose", 2 * rho, "kg m-3", "a trial", evidence=equals(2 * rho))
    for given in ((), equals(1 / kappa), equals(loose), equals(p)):
        assert not is_tied(result("mine", 1 / kappa, "Pa", "a trial", evidence=given))
    assert is_tied(result("mine", 1 / kappa, "Pa", "a trial", evidence=equals(rho / D(rho, P))))


def is_among_the_official(row):
    """Whether one bottle of the official casts has all of the row's values."""
    at_bottle = True
    for key, text in zip(row.source.split()[1:], row.results, strict=True):
        if text != "-":
            quoted = parse_decimal(text)
            errors = np.abs(official.casts()[key] - float(quoted.value))
            at_bottle = at_bottle & (errors <= 0.51 * float(quoted.last_digit))
    return np.any(at_bottle)


@pytest.mark.parametrize("home", HOMES)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_values_are_quoted_truly(home):
    catalog = Catalog(find_home(home))
    for function in catalog.functions:
        for row in published(home).get(function.name, ()):
            if row.source.startswith("official "):
                assert is_among_the_official(row), row.place
            elif row.source == "gsw 3.6.23":
                values = enumerate(gsw_values(catalog, function, row.arguments))
                assert all(row.is_met(*pair) for pair in values), row.place
            else:
                # No digit may come from seaeos itself.
                assert row.source == "stated limit"
                assert set(row.results) <= {"nan", "finite"}, row.place


@pytest.mark.parametrize("row", published_casts(), ids=lambda row: row.results[0].place)
def test_casts_are_quoted_truly(row):
    source, *keys = row.results[0].source.split()
    if source == "gsw" or row.function in official.NEED_THE_CORE:
        given = {name: np.array(v) if type(v) is list else v for name, v in row.given.items()}
        function = getattr(gsw if source == "gsw" else plain_casts, row.function)
        options = [[np.atleast_1d(own) for own in as_tuple(function(**given))]]
    elif source == "official":
        options = [
            [np.atleast_1d(official.casts()[key].T[cast]) for key in keys] for cast in range(3)
        ]
    else:
        # A rule gives back one of the numbers that went in, so no digit comes from seaeos.
        numbers = np.hstack([np.nan, *row.given.values()])
        options = [[[number] for number in pair] for pair in itertools.product(numbers, repeat=2)]
    assert any(
        all(
            quoted.is_met(n, value)
            for quoted, values in zip(row.results, results, strict=False)
            for n, value in enumerate(values[: len(quoted.results)])
        )
        for results in options
    )


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({"settings": {"excess": 0.31}}, "mlp of mlp is 50.0, not 40"),
        ({"results": (Output("mlp", "m", "a slip"),)}, "is stated in m, but is in dbar"),
        ({"entry": {"name": "other"}}, "other needs a published cast"),
    ],
)
def test_a_slip_in_a_column_function_fails(change, expected):
    module = pipeline.build_module(find_home("poly75"), ["mlp"], quiet=True)
    (column,) = module.columns
    change = {
        "settings": column.settings | change.get("settings", {}),
        "entry": replace(column.entry, **change.get("entry", {})),
        "results": change.get("results", column.results),
    }
    (finding,) = column_functions(replace(module, columns=(replace(column, **change),)), {})
    assert expected in " ".join(finding.faults)


def faults_with(monkeypatch, home, name, edit):
    """What the audit says of one function, once its rows have been edited."""
    assert is_tied(rho)
    rows = published(home) | {name: edit(published(home)[name])}
    monkeypatch.setattr(evidence, "published", lambda module: rows)
    module = pipeline.build_module(find_home(home), [name], quiet=True)
    return " ".join(evidence.evidence(module, emitted_numpy(module)).faults)


@pytest.mark.parametrize(
    ("home", "name", "edit", "expected"),
    [
        (
            "common", "z_from_p", lambda rows: [r for r in rows if len(r.arguments) == 2],
            "two or more of geo_strf_dyn_height, sea_surface_geopotential, other than 0",
        ),
        (
            "common", "CT_freezing_poly", lambda rows: [r for r in rows if r.arguments[2] == 0.5],
            "two or more of saturation_fraction",
        ),
        (
            "salinity", "SP_salinometer", lambda rows: [r for r in rows if r.arguments[0] > 0.1],
            "on both sides of (2 <= S78)(root_Rt = sqrt(Rt))",
        ),
        (
            "common", "f", lambda rows: [replace(r, results=("nan",)) for r in rows],
            ", not nan, at lat = ",
        ),
        (
            "common", "f", lambda rows: [replace(r, results=("finite",)) for r in rows],
            "f is nan, not finite, at lat = 90.01",
        ),
        ("common", "f", lambda rows: [replace(rows[0], results=("1", "2"))], "has not the"),
    ],
    ids=["at 0", "at one value", "a branch", "a number", "no number", "a wrong row"],
)  # fmt: skip
def test_thin_or_missed_evidence_fails(home, name, edit, expected, monkeypatch):
    assert expected in faults_with(monkeypatch, home, name, edit)


def test_no_solver_is_tried_within_its_own_bounds():
    roots = [term for term in rests_on(*RESULTS, methods=True) if isinstance(term, Solve)]
    bounds = {
        term
        for root in roots
        for term in terms_in(*root.bounds or ())
        if isinstance(term, Quantity)
    }
    assert len(bounds) >= 4
    regions = {e.name: e.tried_at.only for e in ENTRIES.values() if e.tried_at and e.tried_at.only}
    assert len(regions) > 15
    assert {id(root.over) for root in roots} & {id(e.tried_at) for e in ENTRIES.values()} == set()
    assert [name for name, only in regions.items() if bounds & set(rests_on(only))] == []


PLANTED = (
    "temperature|rho_t_exact.at(t=pt_from_t, p=p_ref)|rho_t_exact.at(t=pt0_from_t, p=p_ref)",
    "height|height + sea_surface_geopotential)|height - sea_surface_geopotential)",
    "freezing_inverses|500, 120))|500, 102))",
)


@pytest.mark.slow
@pytest.mark.exhaustive
def test_the_audit_catches_planted_and_seeded_slips():
    options = [word for slip in PLANTED for word in ("--slip", slip)]
    printed = run(sys.executable, ROOT / "tests" / "mutation", "--count", 12, *options)
    assert "12 change a value, and the audit catches 12 of those" in printed
