"""The fit command, judged through generated code on points of the tests' own."""

import itertools
import shlex

import numpy as np
import pytest
from support import contents, funnel, replace_in, slow

import seaeos
from seaeos_gen import pipeline
from seaeos_gen.audit.implementations import emitted_numpy
from seaeos_gen.spec.loader import built_in, load

BALTIC = ("--SA", 2, 20, "--CT", -1, 25, "--p", 0, 450)


def errors_of(variant, names, SA, CT, p):
    module = pipeline.build_module(variant, names)
    code, point = emitted_numpy(module), {"SA": SA, "CT": CT, "p": p}
    return {
        k.name: code(k.function, point)[0] - getattr(seaeos.exact, k.name)(SA, CT, p)
        for k in module.kernels
    }


def all_over(variant):
    """Inside the box, on its faces and edges, and at its corners."""
    inside = np.clip(np.random.default_rng(6).uniform(-0.2, 1.2, (200_000, 3)), 0, 1)
    shares = np.vstack([inside, list(itertools.product((0, 1), repeat=3))])
    low, high = np.transpose(list(variant.box.values()))
    return (low + shares * (high - low)).T


@pytest.mark.parametrize(
    ("box", "tolerance", "most_terms"),
    [
        (BALTIC, 0.001, 30),
        slow(("--SA", 0, 0.6, "--CT", 0, 30, "--p", 0, 1700), 0.0001, 30),
        slow(("--SA", 34, 35.5, "--CT", 0, 4, "--p", 6000, 11300, "--extrapolate"), 0.0001, 30),
    ],
    ids=["baltic", "lake", "trench"],
)
def test_the_tolerance_holds_everywhere(box, tolerance, most_terms, command, tmp_path):
    status, text, _ = command(
        "fit", "--name", "sea", *box, "--tolerance", tolerance, "--out", tmp_path
    )
    variant = load(tmp_path / "sea.toml")
    assert (status, "sound_speed" in text) == (0, True)
    assert len(variant.parts["v"]) <= most_terms
    errors = errors_of(variant, ["rho", "alpha", "sound_speed"], *all_over(variant))
    assert np.abs(errors["rho"]).max() <= tolerance
    assert np.abs(errors["alpha"]).max() < 1e-6
    assert np.abs(errors["sound_speed"]).max() < 2


@pytest.mark.slow
def test_a_fit_repeats_from_its_own_command_and_passes_the_audit(command, tmp_path):
    assert command("fit", "--name", "sea", *BALTIC, "--terms", 12, "--out", tmp_path)[0] == 0
    variant, first = load(tmp_path / "sea.toml"), contents(tmp_path)
    assert len(variant.parts["v"]) == 12
    assert (
        command(*shlex.split(variant.source.partition(": seaeos ")[2]), "--out", tmp_path)[0] == 0
    )
    assert contents(tmp_path) == first
    status, text, _ = command("audit", tmp_path / "sea.toml")
    assert (status, "Check values: 12" in text) == (0, True), text


def test_a_refit_of_the_75_terms_beats_the_published_table(command, tmp_path):
    assert (
        command("fit", "--name", "refit", "--like", "poly75", "--funnel", "--out", tmp_path)[0] == 0
    )
    refit, published = load(tmp_path / "refit.toml"), built_in("poly75")
    assert (refit.parts["v"].keys(), refit.variables) == (
        published.parts["v"].keys(),
        published.variables,
    )
    names, points = ["specvol", "alpha", "sound_speed"], funnel(100_000, seed=7)
    ours, theirs = (errors_of(variant, names, *points) for variant in (refit, published))
    for name in names:
        assert np.linalg.norm(ours[name]) <= 0.7 * np.linalg.norm(theirs[name])


@pytest.mark.slow
def test_a_tolerance_over_the_funnel(command, tmp_path):
    assert (
        command("fit", "--name", "sea", "--funnel", "--tolerance", 0.01, "--out", tmp_path)[0] == 0
    )
    errors = errors_of(load(tmp_path / "sea.toml"), ["rho"], *funnel(200_000, seed=8))
    assert np.abs(errors["rho"]).max() <= 0.01


@pytest.mark.slow
def test_a_tolerance_out_of_reach_is_said_and_nothing_is_written(command, tmp_path):
    status, text, _ = command(
        "fit", "--name", "sea", *BALTIC, "--terms", 5, "--tolerance", 1e-3, "--out", tmp_path
    )
    assert (status, "cannot be reached" in text, contents(tmp_path)) == (1, True, {})


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (
            (*BALTIC, "--p", 0, 11000, "--terms", 9),
            "--p 0 11000 is outside the Gibbs function's validity",
        ),
        ((*BALTIC, "--SA", -1, 5, "--terms", 9, "--extrapolate"), "--SA -1 5 is outside"),
        ((*BALTIC, "--CT", 5, 5, "--terms", 9), "--CT: HI must be above LO"),
        ((*BALTIC[:6], "--terms", 9), "--p LO HI is missing"),
        ((*BALTIC, "--funnel", "--terms", 9), "cannot go with"),
        (BALTIC, "--tolerance, --terms or --like"),
        ((*BALTIC, "--terms", 2), "--terms must be from 4"),
        ((*BALTIC, "--tolerance", 0), "not above zero"),
        ((*BALTIC, "--like", "rational48"), "not one polynomial"),
        ((*BALTIC, "--terms", 9, "--name", "for"), "reserved"),
    ],
)
def test_bad_requests(arguments, cause, command, tmp_path):
    status, _, errors = command("fit", "--name", "sea", *arguments, "--out", tmp_path)
    assert (status, cause in errors, contents(tmp_path)) == (2, True, {})


def test_a_users_files_are_not_overwritten(lake, command):
    fit = ("fit", "--name", "lake", *BALTIC, "--like", "poly75", "--out", lake.parent)
    for path in (lake, lake.with_suffix(".csv")):
        before = contents(lake.parent)
        assert (command(*fit)[0], contents(lake.parent)) == (2, before)
        path.unlink()
    assert command(*fit)[0] == 0
    replace_in(lake.with_suffix(".csv"), "e-04", "1e-04")
    assert command(*fit)[0] == 2


@pytest.mark.slow
def test_more_terms_than_a_narrow_range_needs_do_not_cancel(command, tmp_path, monkeypatch):
    box = ("--SA", 34.5, 35.2, "--CT", -1, 4, "--p", 3000, 6000)
    assert command("fit", "--name", "abyss", *box, "--like", "poly75", "--out", tmp_path)[0] == 0
    monkeypatch.setenv("CC", "no-such-compiler")
    status, text, _ = command("audit", tmp_path / "abyss.toml")
    assert status == 0, text
