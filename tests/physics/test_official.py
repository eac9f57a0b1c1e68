"""The official check values, at their own tolerances."""

from functools import cache

import numpy as np
import official
import pytest

import seaeos
from seaeos_gen.audit.reference import Reference, built_in_reference
from seaeos_gen.notation import Subject
from seaeos_gen.physics import ENTRIES


@pytest.mark.parametrize("name", official.CHECKED)
def test_check_casts(name, every_backend):
    """A value that is listed as wrong must be missed, and is held to the truth further down."""
    if every_backend == "numpy" and name in official.NEED_THE_CORE:
        pytest.skip("it has no form in NumPy")
    for key, value in official.results(name).items():
        error, tolerance = official.error_and_tolerance(key, value)
        assert (error <= tolerance) != (key in official.WRONG), key


def test_every_check_value_that_has_a_function_is_used():
    used = {key for keys in official.RESULTS.values() for key in keys}
    assert {name for name in official.FUNCTIONS if f"{name}_ca" in official.casts()} <= used
    # The official values of this one are all NaN: see docs/gsw.md.
    unused = {key[:-3] for key in official.casts() if key.endswith("_ca")} - used
    assert {key for key in unused if "melting_seaice_into" not in key} == set()
    assert official.WRONG | official.INCOMPLETE <= used


@cache
def true_values(name, key):
    """Where the official value is furthest from ours, and at every third point."""
    inputs = official.arguments(name)
    position = list(official.results(name)).index(key)
    ours = official.results(name)[key]
    gaps = np.where(np.isfinite(ours), np.inf, -1)
    distance = np.abs(ours - official.casts()[key])
    distance = np.where(np.isnan(distance), gaps, distance).ravel()
    chosen = [int(distance.argmax()), *np.flatnonzero(np.isfinite(ours))[::3]]
    entry = ENTRIES.get(name) or ENTRIES.get(name.removesuffix("_exact"))
    entry = entry or ENTRIES[name.removesuffix("_CT_exact")]
    reference = (
        Reference(None)
        if isinstance(entry.needs, Subject)
        else built_in_reference("exact" if name.endswith("_exact") else entry.needs.standard)
    )
    quantity, values = list(entry.results.values())[position], []
    unknowns = [quantity.root.unknown.name] if quantity.root else []
    for index in chosen:
        state = {
            n: float(np.broadcast_to(column, ours.shape).flat[index])
            for n, column in inputs.items()
        }
        state = dict.fromkeys(unknowns, ours.flat[index] + 0.1) | state
        values.append(float(reference.value(quantity, state)))
    return chosen, np.array(values)


def disputed(keys):
    return [
        (name, key) for name in official.CHECKED for key in official.results(name) if key in keys
    ]


@pytest.mark.parametrize(("name", "key"), disputed(official.WRONG))
def test_high_precision_sides_with_seaeos(name, key, every_backend):
    chosen, truth = true_values(name, key)
    tolerance = official.casts()[key + "_ca"]
    assert abs(official.casts()[key].flat[chosen[0]] - truth[0]) > tolerance
    assert np.abs(official.results(name)[key].flat[chosen] - truth).max() <= tolerance


@pytest.mark.parametrize(("name", "key"), disputed(official.INCOMPLETE))
def test_roots_that_the_official_set_lacks(name, key, every_backend):
    chosen, truth = true_values(name, key)
    assert np.isnan(official.casts()[key].flat[chosen]).any()
    error = np.abs(official.results(name)[key].flat[chosen] - truth).max()
    assert error <= official.casts()[key + "_ca"]


def test_table_reports_a_miss(monkeypatch, capsys):
    assert official.main() == 0
    monkeypatch.setattr(seaeos, "rho", seaeos.rational48.rho)
    assert official.main() == 1
    assert "FAILED: rho" in capsys.readouterr().out
