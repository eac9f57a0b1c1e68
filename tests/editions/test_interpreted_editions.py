"""The conventions of the MATLAB toolbox and of GSW-R: shapes, defaults, guards and errors."""

# A line of a script cannot be broken.
# ruff: noqa: E501

import re

import numpy as np
import pytest

import seaeos

pytestmark = pytest.mark.slow

IN_OCTAVE = """S = [34 35; 34.5 35.5; 35 36]; T = [20 18; 10 9; 4 3]; p = [0; 200; 900];
P = [p, p]; across = [5 700; 5 700; 5 700]; cube = cat(3, S, S);
"""
# Each must be true.
OCTAVE_FACTS = """
isequal(gsw_rho(S, T, 5), gsw_rho(S, T, 5 * ones(3, 2)))
isequal(gsw_rho(S, T, [5 700]), gsw_rho(S, T, [5; 700]), gsw_rho(S, T, across))
isequal(gsw_rho(S, T, p), gsw_rho(S, T, P))
isequal(gsw_rho(S(1:2, :), T(1:2, :), [5; 700]), gsw_rho(S(1:2, :), T(1:2, :), [5 5; 700 700]))
isequal(gsw_SA_from_SP(S, P, p' / 5, 4), gsw_SA_from_SP(S, P, P / 5, 4))
isequal(gsw_SP_from_C(S, 10, 0), gsw_SP_from_C(S, 10 * ones(3, 2), 0))
isequal(gsw_rho(cube, cube - 30, 5), cat(3, gsw_rho(S, S - 30, 5), gsw_rho(S, S - 30, 5)))
isequal(size(gsw_grav(45, P)), [3 2])
isequal(size(gsw_rho([], [], 0)), [0 0]) && isempty(gsw_Nsquared([], [], []))
isa(gsw_rho(single(35), 10, 0), 'single') && gsw_rho(single(35), 10, 0) == single(gsw_rho(35, 10, 0))
gsw_rho(35, 10, int16(1000)) == gsw_rho(35, 10, 1000)
isequal(gsw_rho([-1, zeros(1, 2000), -5], ones(1, 2002), 0), gsw_rho(0, 1, 0) * ones(1, 2002))
gsw_CT_freezing(35, 0) == gsw_CT_freezing(35, 0, 0) && gsw_grav(30) == gsw_grav(30, 0)
gsw_pt_from_t(35, 9, 500) == gsw_pt_from_t(35, 9, 500, 0)
gsw_specvol_anom(35, 9, 500) == gsw_specvol_anom(35, 9, 500, gsw_SSO, 0)
isequal(isnan(gsw_CT_from_t(35 * ones(1, 5), [-13 41 41 81 -11], [0 99 100 0 0])), [1 0 1 1 0])
isequal(isnan(gsw_t_from_CT([35 35], [49 51], 100)), [0 1])
isequal(isnan(gsw_SA_from_SP([43 43 121 35 35], [99 100 0 99999 0], 188, [4 4 4 4 -99999])), [0 1 1 1 1])
gsw_SA_from_SP(-1, 0, 188, 4) == 0
isequal(nthargout(2, @gsw_SA_from_SP, [35 35], 0, [188 90], [4 40]), [1 0])
isequal(gsw_Nsquared(S(:, 1)', T(:, 1)', p'), gsw_Nsquared(S(:, 1), T(:, 1), p)')
isequal(gsw_Nsquared(S, T, p, [10 50])(:, 2), gsw_Nsquared(S(:, 2), T(:, 2), p, 50))
isequal(gsw_Nsquared(cube, cube / 4, cat(3, P, P))(:, :, 2), gsw_Nsquared(S, S / 4, p))
isequal(gsw_geo_strf_dyn_height(S, T, p, 900)(:, 2)', gsw_geo_strf_dyn_height(S(:, 2)', T(:, 2)', p', 900))
all(isnan(gsw_geo_strf_dyn_height(S, T, p, 1000)(:)))
isequal(gsw_SA_CT_interp(S, T, p, [10 20]), gsw_SA_CT_interp(S, T, p, [10 10; 20 20]))
isequal(size(gsw_mlp(S, T, p)), [1 2]) && isequal(size(gsw_distance([0; 1; 2], 30)), [2 1])
isequal(size(gsw_distance([0 1], [30 31], P)), [3 1])
nthargout(3, @gsw_geostrophic_velocity, [0 1], [359 3], [30 31]) == 361
any(strfind(get_help_text('gsw_rho'), 'Conservative Temperature [degC]'))
"""
OCTAVE_ERRORS = {
    "gsw_rho(S, 10, 0)": "gsw_rho: CT is 1 x 1, which does not fit SA, which is 3 x 2",
    "gsw_rho(35, 10, p)": "p is 3 x 1",
    "gsw_rho(p, p, p')": "p is 1 x 3",
    "gsw_rho(cube, cube, p)": "p is 3 x 1",
    "gsw_rho(S, T, [])": "p is 0 x 0",
    "gsw_rho(S, T)": "requires the inputs SA, CT, p",
    "gsw_rho('35', 10, 0)": "SA must be real numbers .* char",
    "gsw_rho(35, {10}, 0)": "CT must be .* cell",
    "gsw_rho(35, 10, 1i)": "p must be .* complex",
    "gsw_rho(sparse(35), 10, 0)": "SA must be .* sparse",
    "gsw_rho(35, @sin, 0)": "CT must be",
    "gsw_t_freezing(35, 0, 2)": "saturation_fraction is 2, but it must be from 0 to 1",
    "gsw_pot_enthalpy_ice_freezing(35, 0, 1)": "saturation_fraction is 1, but only 0",
    "gsw_SA_from_SP(35, -2, 0, 0)": "p is -2",
    "gsw_SA_from_SP(35, 0, 361, 0)": "long is 361",
    "gsw_SA_from_SP(35, 0, 0, 91)": "lat is 91",
    "gsw_C_from_SP(-1, 10, 0)": "SP is -1",
    "gsw_p_from_z(10, 0)": "z is 10, but it is a height",
    "gsw_gibbs(0, 4, 0, 35, 10, 0)": "no derivative of the orders ns to np",
    "gsw_gibbs([], 0, 0, 35, 10, 0)": "ns must be one number",
    "gsw_Nsquared(35, 10, 0)": "SA must have 2 levels or more",
    "gsw_distance(1, 2)": "long must have 2 stations or more",
    "gsw_geo_strf_dyn_height(S, T, p, [0 100])": "p_ref must be one number",
    "gsw_geo_strf_dyn_height(S, T, [p, [0; 900; 200]], 0)": "p is out of order.* level 3 of cast 2",
    "gsw_SA_CT_interp(S, T, p, ones(3))": "p_i is 3 x 3",
    "gsw_geo_strf_isopycnal(S, T, p, 0, [26 27], [1; 2; 3])": "p_Neutral_Density .* a length",
    "gsw_geo_strf_isopycnal(S, T, p, 0, 26, 100, 'x')": "A",
    "gsw_geo_strf_isopycnal_pc(S, T, p, 26, 0)": "layer_index names no layer of cast 1",
    "gsw_stabilise_SA_const_t(S, T, p, [1 2 3 4])": "opt_1 has a length",
    "seaeos_mex()": "takes a function's name first",
    "seaeos_mex('gsw_rho', 1)": "no function gsw_rho takes 1 arguments",
}

IN_R = """S <- matrix(c(34, 34.5, 35, 35, 35.5, 36), 3); CT <- c(20, 10, 4); p <- c(0, 200, 900)
"""
R_FACTS = """
identical(gsw_rho(S, CT, p), matrix(gsw_rho(c(S), c(CT, CT), c(p, p)), 3))
identical(gsw_rho(35, CT, p), gsw_rho(35, 20, 0))
identical(gsw_rho(S[1:3], c(1, 2), 0), gsw_rho(S[1:3], c(1, 2, 1), 0))
is.null(dim(gsw_rho(array(35, c(2, 2, 2)), 10, 0)))
identical(gsw_rho(numeric(), 10, 0), numeric()) && identical(gsw_rho(35, numeric(), 0), NA_real_)
identical(gsw_rho(c(NaN, NA, NA_integer_), 10, 0), rep(NA_real_, 3))
identical(gsw_rho(NA, 10, 0), NA_real_) && identical(gsw_p_from_z(10, 0), NA_real_)
identical(gsw_rho(35L, 10L, 0:5), gsw_rho(35, 10, 0)) && gsw_rho(-1, 10, 0) < gsw_rho(0, 10, 0)
identical(lapply(gsw_rho_alpha_beta(S, 10, 0), dim), list(rho = 3:2, alpha = 3:2, beta = 3:2))
identical(gsw_SA_from_SP(S, 0, 1:3 * 60, c(0, -30)), gsw_SA_from_SP(S, 0, rep(1:3 * 60, 2), rep(c(0, -30), each = 3)))
identical(gsw_SAAR(c(0, 0, 0), c(188, 90, 0), c(4, 40, -89))$in_ocean, c(1, 0, NA))
identical(gsw_infunnel(c(35, 50), 10, 0), c(TRUE, FALSE))
gsw_CT_freezing(35, 0) == gsw_CT_freezing(35, 0, 1) && gsw_grav(30) == gsw_grav(30, 0)
identical(gsw_Nsquared(S[1:3], CT, p), gsw_Nsquared(S[1:3], CT, p, latitude = 0))
identical(gsw_Nsquared(35, 10, 0), list(N2 = numeric(), p_mid = numeric()))
identical(gsw_geo_strf_dyn_height_1(S[1:3], CT, p), gsw_geo_strf_dyn_height(S[1:3], CT, p, c(0, 9)))
identical(gsw_geo_strf_dyn_height(S[1:3], CT, p, 1000), rep(NA_real_, 3))
{ gctorture(TRUE); r <- gsw_rho_alpha_beta(matrix(35L, 2, 2), 1:3, TRUE); gctorture(FALSE); length(r) == 3 }
"""
R_ERRORS = {
    "gsw_rho('35', 10, 0)": "gsw_rho: SA must be numeric, but is of the type character",
    "gsw_rho(35, factor(10), 0)": "CT must be .* factor",
    "gsw_rho(35, 10, NULL)": "p must be .* NULL",
    "gsw_rho(data.frame(SA = 35), 10, 0)": "SA must be .* list",
    "gsw_rho(sum, 10, 0)": "SA must be",
    "gsw_rho(35, 1i, 0)": "CT must be .* complex",
    "gsw_SA_from_SP(35, 0)": "longitude.* is missing",
    "gsw_gibbs(4, 0, 0, 35, 10)": "no derivative of the orders ns to np",
    "gsw_Nsquared(S, CT, p)": "SA must be a vector",
    "gsw_geo_strf_dyn_height(S[1:3], CT, c(0, 900, 200))": "p is out of order",
    "gsw_geo_strf_dyn_height_1(S[1:3], CT, p, max_dp = 0)": "max_dp .* does not suit",
    "gsw_geo_strf_dyn_height_1(S[1:3], CT, p, interp_method = NA)": "interp_method has",
    ".Call(seaeos:::C_call, 1, 2)": "takes a function's name and a list",
}
# How each language prints a value, and the message of an error.
CASES = {
    "matlab": (
        IN_OCTAVE, OCTAVE_FACTS, OCTAVE_ERRORS, "printf('%d\\n', {});",
        "try, {}; disp('none'); catch e, disp(strtok(e.message, char(10))); end",
    ),
    "r": (
        IN_R, R_FACTS, R_ERRORS, "writeLines(format(as.integer({})))",
        "writeLines(tryCatch({{ {}; 'none' }}, error = conditionMessage))",
    ),
}  # fmt: skip


@pytest.mark.parametrize("edition", CASES)
def test_shapes_defaults_and_guards(edition, edition_named, tmp_path):
    start, facts, _, printing, _ = CASES[edition]
    facts = facts.strip().splitlines()
    printed = edition_named(edition).evaluate(
        start + "\n".join(map(printing.format, facts)), tmp_path
    )
    assert [own for own, word in zip(facts, printed.split(), strict=True) if word != "1"] == []


@pytest.mark.parametrize("edition", CASES)
def test_an_error_names_the_argument(edition, edition_named, tmp_path):
    start, _, errors, _, catching = CASES[edition]
    printed = edition_named(edition).evaluate(
        start + "\n".join(map(catching.format, errors)), tmp_path
    )
    messages = dict(zip(errors, printed.splitlines(), strict=True))
    assert {
        call: text for call, text in messages.items() if not re.search(errors[call], text)
    } == {}


@pytest.mark.parametrize("edition", CASES)
def test_the_bits_are_those_of_the_vector_core(edition, edition_named):
    """So the build has fused what the generator chose, in the widest instruction set."""
    SA, t, p = np.random.default_rng(0).uniform((30, 0, 0), (40, 30, 5000), (3000, 3)).T
    [(found,)] = edition_named(edition).run([("gsw_CT_from_t", {"SA": SA, "t": t, "p": p})])
    np.testing.assert_array_equal(found[:, 0], seaeos.CT_from_t(SA, t, p))


def test_the_toolboxs_constants(edition_named, tmp_path):
    script = "printf('%.17g ', gsw_cp0, gsw_T0, gsw_uPS)"
    printed = edition_named("matlab").evaluate(script, tmp_path)
    assert list(map(float, printed.split())) == [3991.86795711963, 273.15, seaeos.uPS]


def test_r_cmd_check_has_no_error_and_no_warning(built):
    log = (built("r") / "seaeos.Rcheck" / "00check.log").read_text()
    assert "* checking examples ... OK" in log
    assert not re.search("ERROR|WARNING", log)
