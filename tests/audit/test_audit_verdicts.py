"""The audit's verdicts on inputs that could fool it into a false pass or a false failure."""

import json

import numpy as np
import pytest
from support import MODULES, slow_by_size
from test_audit import failed, findings

import seaeos
from seaeos_gen import pipeline
from seaeos_gen.audit import accuracy
from seaeos_gen.audit.implementations import emitted_numpy
from seaeos_gen.audit.others.comparison import Comparison
from seaeos_gen.audit.others.results import Results
from seaeos_gen.derive.catalog import find_home

# Results of 1e-21 and 1e-17, with no unit to say that they are small by nature.
SMALL = """format = 1
name = "small"
base = "poly75"
[functions.v_P_P]
b = "d(specvol, P, P)"
[functions.rho_CT_P_P]
c = "d(rho, CT, P, P)"
"""
# Roquet et al. (2015), Journal of Physical Oceanography 45, Table 3.
BOUSSINESQ = """format = 1
name = "second_order"
salinity = "SA"
temperature = "CT"
vertical = "depth"
density = \"""1024.6 + 8.078e-1*SA + 0.182e-1*CT - 4.937e-3*CT^2 - 2.4677e-5*CT*depth
  - 1.115e-4*SA^2 - 8.241e-6*SA*depth - 2.446e-3*SA*CT\"""
range = { SA = [30, 40], CT = [-2, 30], depth = [0, 5000] }
"""


def saved(folder, name, text):
    (folder / name).write_text(text)
    return folder / name


@pytest.mark.parametrize(
    "name", [n if n in ("jmd95", "common") else slow_by_size(n) for n in MODULES]
)
def test_every_result_fails_a_stand_in_of_zero_or_off_by_a_thousandth(name, monkeypatch):
    monkeypatch.setattr(Comparison, "_likely_cause", lambda *_: [])
    comparison = Comparison(pipeline.build_module(find_home(name), quiet=True), 1e-9, {})
    verdicts = {}
    for function in (kernel.function for kernel in comparison.module.kernels):
        points = comparison.waters(function)
        for n, ours in enumerate(comparison.code(function, points)):
            stand_ins = (1.0 * ours, np.zeros(len(ours)), 1.001 * ours)
            given = (Results(function, n, points, values) for values in stand_ins)
            verdicts[function.name, n] = [comparison.finding(own).passed for own in given]
    assert {key: own for key, own in verdicts.items() if own != [True, False, False]} == {}


@pytest.mark.parametrize(("factor", "wrong"), [(0, 2), (1.001, 2), (1, 0)])
def test_a_small_result_is_not_taken_for_zero(factor, wrong, tmp_path):
    module = pipeline.build_module(
        find_home(str(saved(tmp_path, "small.toml", SMALL))), ["v_P_P", "rho_CT_P_P"], quiet=True
    )
    code, comparison = emitted_numpy(module), Comparison(module, 1e-9, {})

    def theirs(function, points):
        return [factor * values for values in code(function, points)]

    finding = accuracy.against_reference("theirs", theirs, accuracy.expectations(module, 2))
    functions = [(k.function, comparison.waters(k.function)) for k in module.kernels]
    verdicts = [comparison.finding(Results(f, 0, at, *theirs(f, at))).passed for f, at in functions]
    assert (len(finding.faults), verdicts.count(False)) == (wrong, wrong)


def test_a_result_whose_terms_cancel_is_zero(tmp_path, command):
    text = SMALL.partition("[")[0] + '[functions.nothing]\nzero = "alpha + d(rho, CT) / rho"\n'
    variant = saved(tmp_path, "small.toml", text)
    for body, status in (("0 * SA", 0), ("1e-11 + 0 * SA", 1)):
        theirs = saved(tmp_path, "theirs.py", f"def nothing(SA, CT, p): return {body}")
        assert command("audit", variant, "--against", theirs)[0] == status
    module = pipeline.build_module(find_home(str(variant)), ["nothing"], quiet=True)
    expected = accuracy.expectations(module, 2)
    assert accuracy.against_reference("NumPy", emitted_numpy(module), expected).passed


def test_a_boussinesq_form_passes_and_is_judged_without_its_compression(tmp_path, command):
    status, text, _ = command("audit", saved(tmp_path, "b.toml", BOUSSINESQ), "--quick", "--json")
    (audit,) = json.loads(text)["variants"]
    found = {finding["check"]: finding for finding in audit["findings"]}
    assert (status, "is incompressible" in found["Seawater"]["detail"]) == (0, True)
    assert "with each depth's mean removed, density differs by 0.19" in audit["answers"][2]["text"]
    for check in ("C core", "Single precision"):
        assert (found[check]["passed"], "--quick" in found[check]["detail"]) == (None, True)

    # The same figure from the two modules, on a grid.
    SA, CT, p = np.meshgrid(*(np.linspace(*ends, 60) for ends in ((30, 40), (-2, 30), (0, 5000))))
    form = 0.8078 * SA + 0.0182 * CT - 4.937e-3 * CT**2 - 2.4677e-5 * CT * p
    form -= 1.115e-4 * SA**2 + 8.241e-6 * SA * p + 2.446e-3 * SA * CT
    error = form - seaeos.rho_CT_exact(SA, CT, p)
    rms = found["Against the Gibbs function (whole range)"]["data"]["rho"]["rms"]
    assert rms == pytest.approx((error - error.mean(axis=(0, 1))).std(), rel=0.05)


def test_a_steeper_fall_with_depth_still_fails(tmp_path, command):
    text = BOUSSINESQ.replace("1024.6", "1024.6 - 4e-3*depth")
    assert failed(findings(command, saved(tmp_path, "b.toml", text), "--quick")[1]) == {"Seawater"}


@pytest.mark.parametrize(
    ("body", "call", "hint"),
    [
        ("rho(S, t, p)", "rho = dens(SP, pt, p/10)", "it takes pressure in dbar (p). That"),
        ("rho(S, t, p / 1e4)", "rho = dens(SP, pt, p/10)", "it takes pressure in Pa (p * 10000)."),
        ("rho(S, t, p)", "rho = dens(pt, SP, p)", "it takes its arguments as (SP, pt, p). That"),
        ("rho(t, S, p * 10)", "rho = dens(SP, pt, p/10)", "its arguments as (pt, SP, p). That"),
        ("rho(S, t, p)", "rho = dens(SP, pt, p) + 1000", "--call makes of it is offset by 1000"),
    ],
)  # fmt: skip
def test_a_hint_allows_for_what_the_call_does(body, call, hint, tmp_path, command):
    text = f"from seaeos.jmd95 import rho\ndef dens(S, t, p): return {body}"
    options = ("--against", saved(tmp_path, "theirs.py", text), "--call", call)
    assert hint in findings(command, "jmd95", *options)[1]["dens, as rho"]["lines"][-1]


CLAMPED = """import numpy as np, seaeos
def rho_t_exact(SA, t, p):
    assert t.max() <= 40
    return seaeos.rho_t_exact(np.maximum(SA, 0.1), np.maximum(t, -2), p)
"""


def test_range_narrows_the_comparison(tmp_path, command):
    audit = ("exact", "--against", saved(tmp_path, "theirs.py", CLAMPED))
    status, found = findings(command, *audit, "--range", "t=-2:40")
    assert (status, "should be" in found["rho_t_exact"]["lines"][0]) == (1, True)
    assert findings(command, *audit, "--range", "SA=1:40", "--range", "t=-2:50")[0] == 0


@pytest.mark.parametrize(
    ("home", "name", "limits", "limited"),
    [
        ("poly75", "enthalpy_diff", {"p": (10, 30), "SA": (34, 35)}, {"p_deep": "p", "SA": "SA"}),
        ("melting", "melting_ice_SA_CT_ratio", {"CT": (0, 5), "p": (0, 9)}, {"CT": "CT", "p": "p"}),
    ],
)
def test_samples_keep_within_the_range(home, name, limits, limited):
    module = pipeline.build_module(find_home(home), [name], quiet=True)
    points = Comparison(module, 1e-9, limits).waters(module.kernels[0].function)
    for argument, (low, high) in ((own, limits[as_]) for own, as_ in limited.items()):
        values = points[argument]
        assert (len(values) > 1000, low <= values.min(), values.max() <= high) == (True,) * 3


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--against fastjmd95 --range SP=5", "is not NAME=LOWEST:HIGHEST"),
        ("--against fastjmd95 --range SP=5:1", "is not NAME=LOWEST:HIGHEST"),
        ("--against fastjmd95 --range SA=1:40", "nothing that is compared takes 'SA'"),
        ("--against fastjmd95 --range SP=90:99", "SP is tried only from 0 to"),
        ("--against fastjmd95 --range SP=1:9,SP=2:9", "give each argument once"),
        ("--range SP=1:40", "--range goes with --against or --points"),
    ],
)
def test_a_bad_range(options, cause, command):
    status, _, errors = command("audit", "jmd95", *options.split())
    assert (status, cause in errors) == (2, True)


@pytest.mark.parametrize(
    ("variant", "body", "options", "status"),
    [
        ("jmd95", "def rho(S, t, p): return np.where(p == 0, 0, s.jmd95.rho(S, t, p))", "", 1),
        ("jmd95", "def rho(S, t, p): return s.jmd95.rho(S, t, p) + 1j", "", 1),
        ("poly75", "def CT_maxdensity(S, p): return 99 + 0 * p", "--range p=5000:6000", 2),
    ],
    ids=["wrong at the surface", "not real", "nothing to compare"],
)
def test_wrong_code_that_is_easy_to_miss(variant, body, options, status, tmp_path, command):
    theirs = saved(tmp_path, "theirs.py", f"import numpy as np, seaeos as s\n{body}")
    assert command("audit", variant, "--against", theirs, *options.split())[0] == status
