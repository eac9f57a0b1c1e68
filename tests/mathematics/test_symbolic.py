"""seaeos.symbolic: the steps and the whole expressions are stock SymPy, and agree with the code."""

import numpy as np
import pytest
import sympy
from stock_sympy import Evaluator, mp
from support import FAMILIES, SUBJECTS, as_tuple, funnel, module_of, python, slow_by_size
from sympy.core.function import AppliedUndef

import seaeos
from seaeos import symbolic
from seaeos_gen.audit.accuracy import TOLERANCES
from seaeos_gen.audit.inputs import Waters, must_solve, rounding_of
from seaeos_gen.derive.catalog import find_home
from seaeos_gen.derive.derivation import Derivation

ATLAS = {"atlas_SAAR": seaeos.SAAR, "atlas_deltaSA": seaeos.deltaSA_atlas}
# Two small differences keep the error of their terms, as docs/audit.md states.
STATED = {"deltaSA": 1e-10, "u_SA": 1e-11}
# Where to seek an unknown that is no result, by the first letters of its name.
STARTS = {"root_Rt": 0.5, "w": 0.05, "SA": 35, "z": -1000, "pot_enthalpy": -4e5}


def assert_defined_before_use(f):
    known = {*f.arguments, *map(sympy.Function, ATLAS)}
    unknowns = iter(f.equations)
    for step in f.steps:
        is_equation = not is_definition(step, known, f)
        bound = set() if is_equation else set(step.lhs.args)
        used = step.free_symbols if is_equation else step.rhs.free_symbols
        calls = {call.func for call in (step if is_equation else step.rhs).atoms(AppliedUndef)}
        known |= {next(unknowns)} if is_equation else set()
        # Only within a solve may an outer unknown be named before its own equation.
        early = (used | calls) - known - bound
        assert early <= (f.equations.keys() if len(f.equations) > 1 else set()), step
        known.add(step.lhs if step.lhs.is_Symbol else step.lhs.func)
    assert next(unknowns, None) is None


def is_definition(step, known, f):
    left = step.lhs
    name = left if left.is_Symbol else left.func if isinstance(left, AppliedUndef) else None
    return name is not None and name not in known and name not in f.equations


def steps_apart(f):
    """The definitions, and the equation of each unknown."""
    known, definitions, equations = set(f.arguments), [], []
    for step in f.steps:
        (definitions if is_definition(step, known, f) else equations).append(step)
        known.add(step.lhs if step.lhs.is_Symbol else step.lhs.func)
    return definitions, dict(zip(f.equations, equations, strict=True))


def assert_stock(*expressions):
    seen, pending = set(), list(expressions)
    for node in pending:
        assert type(node).__module__ is None or type(node).__module__.startswith("sympy.")
        assert not node.is_Float
        pending += [own for own in node.args if id(own) not in seen]
        seen.update(map(id, node.args))


def start_for(point, found):
    def start(unknown):
        if unknown.name in found:
            return found[unknown.name] * (1 + 1e-5)
        if guess := [value for name, value in STARTS.items() if unknown.name.startswith(name)]:
            return guess[0]
        if {"specvol_ice", "pot_enthalpy_ice"} & point.keys():
            return -50
        is_freezing = unknown.name.startswith("t_air_free")
        return -2 if is_freezing else next((point[n] for n in ("t", "CT") if n in point), 0)

    return start


def assert_agrees(home, function, waters, count):
    f = symbolic.function(function.name, home)
    assert [own.name for own in f.arguments] == list(function.arguments)
    assert list(f.results) == [result.name for result in function.results]
    assert_stock(*f.steps, *f.results.values(), *f.equations.values())
    assert_defined_before_use(f)
    points, derivation = waters(function), waters.derivation
    kernel = module_of(home)._KERNELS[function.name]
    code = np.array(as_tuple(kernel.call([points[name] for name in function.arguments])), float)
    draw = np.random.default_rng(list(function.name.encode()))
    for position, result in enumerate(function.results):
        root, values = result.quantity.root, code[position]
        solved = must_solve(derivation, root, points) | (root is not None and root.near is not None)
        share = STATED.get(result.name, TOLERANCES[result.order])
        allowed = share * np.nanmax(np.abs(values)) + rounding_of(derivation, root, points)
        for n in draw.choice(np.flatnonzero(solved & np.isfinite(values)), count):
            point = {name: float(points[name][n]) for name in function.arguments}
            start = start_for(point, dict(zip(f.results, code[:, n], strict=True)))
            given = {sympy.Symbol(name): mp.mpf(value) for name, value in point.items()}
            by_steps = Evaluator(*steps_apart(f), start, ATLAS)(sympy.Symbol(result.name), given)
            whole = Evaluator([], f.equations, start, ATLAS)(f.results[result.name], given)
            errors = [float(abs(found - values[n])) for found in (by_steps, whole)]
            assert max(errors) <= allowed[n], (function.name, result.name, point)


QUICK = {
    "exact": ("pot_rho_t_exact", "CT_from_t", "osmotic_coefficient_t_exact"),
    "rational48": ("enthalpy_first_derivatives",),
    "poly75": ("sigma2",),
    "jmd95": ("enthalpy_diff",),
    "salinity": ("SA_from_SP",),
}
MODELS = ("eos80", "jmd95", "wright97_full", "roquet55", "mdjwf03")


@pytest.mark.parametrize(
    ("home", "names"),
    [*QUICK.items(), *(slow_by_size(home, ()) for home in FAMILIES + SUBJECTS + MODELS)],
    ids=lambda value: value if isinstance(value, str) else "some" if value else "all",
)
def test_steps_and_results_agree_with_the_code(home, names):
    derivation = Derivation(find_home(home))
    built = module_of(home)._KERNELS
    functions = [f for f in derivation.catalog.functions if f.name in (names or built)]
    waters = Waters(derivation, 2000, functions=functions)
    for function in functions:
        print(function.name)
        assert_agrees(home, function, waters, 1 if names else 2)


def test_the_48_term_enthalpy_differentiates_to_its_specific_volume():
    h, v = (symbolic.function(name, "rational48") for name in ("enthalpy", "specvol"))
    SA, CT, p = h.arguments
    mismatch = h.results["enthalpy"].diff(p) / 10_000 / v.results["specvol"] - 1
    for point in funnel(3).T:
        at = dict(zip((SA, CT, p), (sympy.Float(value, 80) for value in point), strict=True))
        assert abs(mismatch.xreplace(at).evalf(80)) < 1e-60


def test_the_working_of_the_48_term_integral_is_true():
    f = symbolic.function("enthalpy", "rational48")
    value = Evaluator(*steps_apart(f), None, {})
    SA, CT, p = f.arguments

    def at(name, pressure):
        return value(sympy.Symbol(name), {SA: mp.mpf(30), CT: mp.mpf(7), p: mp.mpf(pressure)})

    assert abs(at("v_by_powers", 900) / at("v", 900) - 1) < 1e-30
    assert abs(at("v_divided", 900) / at("v", 900) - 1) < 1e-30
    of_quotient = 10_000 * 900 * (at("q0", 0) + at("q1", 0) * 450)
    of_remainder = at("remainder_integral", 900) - at("remainder_integral", 0)
    assert abs((of_quotient + of_remainder) / at("h_dynamic", 900) - 1) < 1e-30


@pytest.mark.parametrize(
    ("name", "variant", "point"),
    [
        ("alpha", None, (35, 10, 1000)),
        ("CT_from_pt", None, (0, 10)),
        ("cp_ice", "ice", (-10, 500)),
        ("f", None, (30,)),
        ("SP_from_SK", None, (20,)),
        ("SA_from_SP_Baltic", None, (8, 20, 59)),
    ],
)
def test_sympys_own_tools_work(name, variant, point):
    f = symbolic.function(name, variant)
    (whole,), expected = f.results.values(), float(getattr(seaeos, name)(*point))
    at = dict(zip(f.arguments, point, strict=True))
    assert float(whole.subs(at).evalf(20)) == pytest.approx(expected, rel=1e-13)
    assert sympy.lambdify(f.arguments, whole)(*point) == pytest.approx(expected, rel=1e-12)
    last, step = f.arguments[-1], 1e-3
    ends = [float(getattr(seaeos, name)(*point[:-1], point[-1] + h)) for h in (-step, step)]
    slope = float(whole.diff(last).subs(at).evalf(20))
    assert slope == pytest.approx((ends[1] - ends[0]) / (2 * step), rel=1e-5)
    assert all(map(sympy.latex, [whole, *f.steps]))


def test_a_quadrature_is_an_integral_and_the_atlas_is_undefined():
    f = symbolic.function("dynamic_enthalpy", "jmd95")
    whole, at = f.results["dynamic_enthalpy"], dict(zip(f.arguments, (35, 4, 3000), strict=True))
    assert len(whole.atoms(sympy.Integral)) == 1
    expected = seaeos.jmd95.dynamic_enthalpy(35, 4, 3000)
    assert float(whole.subs(at).evalf()) == pytest.approx(expected, rel=1e-13)
    (call,) = symbolic.function("SA_from_SP").results["SA"].atoms(AppliedUndef)
    assert str(call) == "atlas_SAAR(p, lon, lat)"


def test_names_mean_what_they_mean_in_seaeos():
    homes = {
        "rho": "poly75.rho", "rho_CT": "poly75.rho", "rho_CT_exact": "exact.rho",
        "CT_from_rho_exact": "exact.CT_from_rho", "gibbs_100": "exact.gibbs_100",
        "Nsquared": "poly75.Nsquared_layer", "rho_ice": "ice.rho_ice",
    }  # fmt: skip
    assert {name: repr(symbolic.function(name))[1:].partition("(")[0] for name in homes} == homes
    f = symbolic.function("pt_from_t")
    assert f.units == {"SA": "g/kg", "t": "degC", "p": "dbar", "p_ref": "dbar", "pt": "degC"}
    assert list(f.equations) == [f.results["pt"]] == [sympy.Symbol("pt")]
    assert f._repr_latex_().startswith(r"$$\begin{aligned}")


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (("rhoo",), "did you mean 'rho'"),
        (("geo_strf_dyn_height",), "seaeos has no pointwise function"),
        (("gibbs",), "give them in the name, as in 'gibbs_001'"),
        (("enthalpy", "jmd95"), "jmd95 has no function 'enthalpy'"),
        (("rho", "missing.toml"), "missing.toml: cannot read it"),
    ],
)
def test_what_is_not_there(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        symbolic.function(*arguments)


def test_a_users_file_and_the_tables(lake):
    parts, f = symbolic.table(lake), symbolic.function("rho", lake)
    p = f.arguments[2]
    assert sympy.cancel(f.results["rho"] - parts["surface"] / (1 - p / 10 / parts["K"])) == 0
    parts, at = (
        symbolic.table("rational48"),
        dict(zip(sympy.symbols("SA CT p"), (9, 5, 70), strict=True)),
    )
    density = (parts["num"] / parts["den"]).subs(at)
    assert (density.is_Rational, float(density)) == (
        True,
        pytest.approx(seaeos.rational48.rho(9, 5, 70), rel=1e-15),
    )
    assert symbolic.table("ice")["s0"] == sympy.Rational("-3327.33756492168")


@pytest.mark.slow
def test_the_turner_angle_lambdifies():
    f = symbolic.function("Turner_Rsubrho")
    angle = sympy.lambdify(f.arguments, f.results["Tu"], cse=True)(34.0, 35.0, 12.0, 9.0, 0.0, 90.0)
    assert angle == pytest.approx(seaeos.Turner_Rsubrho([34, 35], [12, 9], [0, 90])[0][0])


def test_names_of_coefficients_never_mislead(tmp_path):
    rows = "rT,r,0,1,0,-0.1 kT,K,0,1,0,-0.1 p_prime,r,0,0,0,999.8 x,K,0,0,0,2e4"
    rows += " rS,r,2,0,0,0.8 z2,K,0,0,3,1e-7"
    (tmp_path / "t.csv").write_text("\n".join(["name,part,i,j,k,value", *rows.split()]))
    (tmp_path / "t.toml").write_text(
        'format = 1\nname = "named"\nsalinity = "SP"\ntemperature = "pt"\ntable = "t.csv"\n'
        'density = "r / (1 - z / K)"\nvariables = { x = "sqrt(SP)", y = "pt", z = "p / 10" }\n'
        "range = { SP = [0, 40], pt = [0, 30], p = [0, 5000] }\n"
    )
    f = symbolic.function("dynamic_enthalpy", tmp_path / "t.toml")
    names = {step.lhs.name: {s.name for s in step.rhs.free_symbols} for step in f.steps}
    assert ({"rT", "rS"} <= names["r"], "kT" in names["K"], "x" in names) == (True, True, False)
    assert f.results["dynamic_enthalpy"].free_symbols == set(f.arguments)


def test_sympy_is_imported_only_when_asked_for():
    code = "import sys, seaeos; from seaeos import *; print('sympy' in sys.modules)"
    code += "; print(seaeos.symbolic.__all__)"
    assert python(code).splitlines() == ["False", "['function', 'table']"]


def test_a_condition_is_a_number():
    f = symbolic.function("infunnel")
    at = (dict(zip(f.arguments, (35, CT, 1000), strict=True)) for CT in (10, 35))
    assert [f.results["in_funnel"].subs(point) for point in at] == [1, 0]
