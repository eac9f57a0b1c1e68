"""The C and Fortran editions, built and called as their users do."""

import shutil

import gsw
import numpy as np
import pytest
from gsw_editions import C, cmake
from support import DATA, run

import seaeos
from seaeos_gen.emit.editions.rules import read_edition

CALLERS = DATA / "gsw_callers"
WATER = (35, 10, 1000)
CAST = {"sa": [34.5, 34.8, 35, 34.9], "ct": [25, 20, 12, 6], "p": [0, 50, 200, 600]}
# The files that MOM6 has links to.
IN_MOM6 = """
    mod_kinds mod_error_functions mod_freezing_poly_coefficients mod_gibbs_ice_coefficients
    mod_specvol_coefficients mod_teos10_constants mod_toolbox chem_potential_water_t_exact
    ct_freezing_exact ct_freezing_poly ct_from_pt ct_from_t entropy_part entropy_part_zerop gibbs
    gibbs_ice gibbs_pt0_pt0 pt0_from_t pt_from_ct pt_from_t rho rho_first_derivatives
    rho_second_derivatives sp_from_sr sr_from_sp specvol specvol_first_derivatives
    specvol_second_derivatives t_deriv_chem_potential_water_t_exact t_freezing_exact t_freezing_poly
    t_from_ct"""


def assert_prints(text, *expected):
    np.testing.assert_allclose(np.array(text.split(), float), np.hstack(expected), rtol=1e-11)


def assert_mom6s_numbers(text):
    assert_prints(
        text,
        *(seaeos.rho([35, 36], 10, 1000), seaeos.specvol(*WATER)),
        *(seaeos.CT_from_pt(35, 10), seaeos.pt_from_CT(35, 10)),
        *(seaeos.SR_from_SP(35), seaeos.SP_from_SR(35), seaeos.CT_freezing(35, 1000, 0)),
        *(seaeos.rho_first_derivatives(*WATER), seaeos.specvol_first_derivatives(*WATER)[:2]),
        seaeos.rho_second_derivatives(*WATER),
    )


def assert_the_others_numbers(text):
    numbers, _, message = text.partition("GSW has no answer")
    assert_prints(
        numbers,
        *(seaeos.rho_alpha_beta(*WATER), seaeos.sigma0(35, 10)),
        *(seaeos.alpha(*WATER), seaeos.beta(*WATER), seaeos.grav(40, 1000)),
        *(seaeos.SA_from_SP(35, 1000, -30, 40), seaeos.SP_from_SA(35, 1000, -30, 40)),
        *(seaeos.CT_from_t(*WATER), seaeos.t_from_CT(*WATER), seaeos.pt_from_t(*WATER, 0)),
        *(seaeos.rho_first_derivatives(*WATER)[0], seaeos.rho_t_exact(*WATER)),
        *(seaeos.p_from_z(-1000, 40), 60, seaeos.cp0, 1e4, 0.0248826675584615, 0.5971840214030754),
    )
    assert message.splitlines()[1:] == ["  error 1 in gsw_saar", "  error 3 in mine"]


def program(folder, source, finding, target, *options):
    (folder / "CMakeLists.txt").write_text(
        f"cmake_minimum_required(VERSION 3.15)\nproject(caller Fortran)\n{finding}\n"
        f"add_executable(caller {CALLERS / source})\ntarget_link_libraries(caller {target})\n"
    )
    cmake(folder, folder / "build", *options)
    return run(folder / "build" / "caller")


@pytest.mark.slow
@pytest.mark.parametrize("compiler", [("gcc", "-std=c99"), ("g++", "-std=c++11", "-xc++")])
def test_a_c_program_builds_through_pkg_config(compiler, built, tmp_path):
    libraries = built("gsw-c") / "prefix" / "lib"
    path = {"PKG_CONFIG_PATH": str(libraries / "pkgconfig")}
    flags = run("pkg-config", "--cflags", "--libs", "gswteos-10", **path).split()
    run(*compiler, "-Wall", "-Wextra", "-Werror", CALLERS / "caller.c", *flags, cwd=tmp_path)
    cast = CAST.values()
    assert_prints(
        run(tmp_path / "a.out", LD_LIBRARY_PATH=str(libraries)),
        *(seaeos.specvol(*WATER), seaeos.CT_freezing_poly(35, 1000, 0), seaeos.beta(*WATER)),
        *(seaeos.SA_from_SP(35, 1000, -30, 40), seaeos.Nsquared(*cast, 30)[0][1]),
        seaeos.geo_strf_dyn_height(*cast, 600)[0],
    )


@pytest.mark.slow
def test_make_leaves_the_c_library_beside_its_header(built, tmp_path):
    folder = shutil.copytree(built("gsw-c") / "gsw-c", tmp_path / "gsw-c")
    run("make", "-j2", cwd=folder, CC="clang", CFLAGS="-O0 -Wall -Wextra -Werror")
    assert C(folder / "libgswteos-10.so").call("gsw_sr_from_sp", {"sp": 35})[0] == pytest.approx(
        seaeos.SSO
    )


@pytest.mark.slow
def test_a_fortran_program_builds_through_add_subdirectory(built, tmp_path):
    finding = f"add_subdirectory({built('gsw-fortran') / 'gsw-fortran'} gsw)"
    options = ("-DGSW_BUILD_SHARED_LIBS=OFF", "-DCMAKE_BUILD_TYPE=Debug")
    assert_the_others_numbers(program(tmp_path, "others.f90", finding, "gsw_static", *options))


@pytest.mark.slow
@pytest.mark.parametrize("target", ["gsw", "gsw::gsw_static"])
def test_a_fortran_program_builds_through_find_package(target, built, tmp_path):
    prefix = f"-DCMAKE_PREFIX_PATH={built('gsw-fortran') / 'prefix'}"
    finding = "find_package(gsw 3.0 REQUIRED)"
    assert_the_others_numbers(program(tmp_path, "others.f90", finding, target, prefix))


@pytest.mark.slow
def test_fortran_without_a_c_compiler(built, tmp_path):
    finding = f"add_subdirectory({built('gsw-fortran') / 'gsw-fortran'} gsw)"
    options = ("-DCMAKE_C_COMPILER=NOTFOUND", "-DCMAKE_BUILD_TYPE=Debug")
    assert_mom6s_numbers(program(tmp_path, "mom6.f90", finding, "gsw::gsw_static", *options))
    assert list((tmp_path / "build").rglob("*.c.o")) == []


@pytest.mark.slow
def test_mom6_links_its_files_one_by_one(built, tmp_path):
    folder = built("gsw-fortran") / "gsw-fortran"
    files = [next(folder.glob(f"*/gsw_{name}.f90")) for name in IN_MOM6.split()]
    # MOM6's own flags for debugging.
    flags = ("-fdefault-real-8", "-fdefault-double-8", "-ffpe-trap=invalid,zero,overflow", "-cpp")
    run("gfortran", *flags, "-fcheck=all", *files, CALLERS / "mom6.f90", cwd=tmp_path)
    assert_mom6s_numbers(run(tmp_path / "a.out"))


@pytest.mark.slow
@pytest.mark.parametrize("target", ["gsw-c", "gsw-fortran"])
def test_every_external_name_is_gsws_and_the_atlas_has_its_notice(target, built):
    objects = [path for path in (built(target) / "build").rglob("*.o") if ".dir" in str(path)]
    names = run("nm", "--extern-only", "--defined-only", "--format=just-symbols", *objects).split()
    assert len(names) > 180
    assert [name for name in names if not name.startswith(("gsw_", "__gsw_mod_"))] == []
    (notice,) = (built(target) / "prefix").rglob("NOTICE.txt")
    assert "without modification" in notice.read_text("utf-8")


@pytest.mark.slow
def test_c_refuses_the_casts_that_gsw_c_refuses(edition_named):
    ours, theirs = edition_named("c"), C(gsw._gsw_ufuncs.__file__)
    plain = CAST | {"p_ref": 50, "max_dp_i": 1, "interp_method": 2, "factor": 9, "p_i": [10, 100]}
    plain |= dict.fromkeys(("n_levels", "m"), 4) | {"m_i": 2}
    plain |= {"tracer": CAST["sa"], "delta_p": [1, 2, 3, 4]}
    changes = (
        *({}, {"p_ref": 601}, {"p_ref": -1}, {"p_i": [100, 10]}, {"delta_p": [1, -2, 3, 4]}),
        {"p": [0, 200, 50, 600]},
        {"n_levels": 1, "m": 3},
    )
    names = "geo_strf_dyn_height geo_strf_dyn_height_1 geo_strf_dyn_height_pc sa_ct_interp"
    seen = set()
    for name in (*names.split(), "tracer_ct_interp"):
        for change in changes:
            found = [library.call(f"gsw_{name}", plain | change)[0] for library in (ours, theirs)]
            if name.endswith(("height", "pc")):
                found = [bool(pointer) for pointer in found]
            assert found[0] == found[1], (name, change)
            seen.add(found[0])
    assert seen == {0, 1, 2, 3}


@pytest.mark.slow
@pytest.mark.parametrize("edition", ["c", "fortran"])
def test_an_optional_result_may_be_left_out(edition, edition_named):
    arguments = dict(zip(CAST, WATER, strict=True)) | {"v_sa": None, "v_p": None}
    _, results = edition_named(edition).call("gsw_specvol_first_derivatives", arguments)
    assert np.ravel(results) == pytest.approx([seaeos.specvol_first_derivatives(*WATER)[1]], 1e-13)


@pytest.mark.slow
@pytest.mark.parametrize("edition", ["c", "fortran"])
def test_straight_lines_through_two_curves(edition, edition_named):
    arguments = CAST | {"p_i": [-1, 25, 700], "np": 4, "npi": 3}
    _, results = edition_named(edition).call("gsw_linear_interp_sa_ct", arguments)
    np.testing.assert_allclose(results, [[34.5, 34.65, 34.9], [25, 22.5, 6]], rtol=1e-14)


@pytest.mark.slow
def test_fortrans_own_conventions(edition_named):
    def value(name, **arguments):
        return np.hstack(edition_named("fortran").call(f"gsw_{name}", arguments)[1])

    cold = {"sa": 35, "p": 1000, "saturation_fraction": 0.5}
    for name, ours in (("ct_freezing", "CT_freezing"), ("t_freezing", "t_freezing")):
        for poly, ending in ((0, ""), (1, "_poly")):
            true = getattr(seaeos, ours + ending)(*cold.values())
            assert value(name, **cold, poly=poly) == pytest.approx(true, abs=1e-12)
    saturated = seaeos.t_freezing_poly(35, 1000, 1)
    assert value("t_freezing_poly", sa=35, p=1000) == pytest.approx(saturated, abs=1e-12)
    only_second = value("specvol_first_derivatives", sa=35, ct=10, p=1000, iflag=4)
    assert (only_second != -7).tolist() == [False, True, False]
    assert value("p_from_z", z=10, lat=30) == pytest.approx(-10.069, abs=1e-3)
    assert value("sp_from_sk", sk=0) == pytest.approx(-0.030026, abs=1e-6)
    assert value("sa_from_sp", sp=35, p=0, long=400, lat=0) == 9.1133e15
    assert value("sa_from_sp_baltic", sp=35, long=0, lat=0) == 9e15
    assert set(value("geo_strf_dyn_height", **CAST, p_ref=601)) == {9.111e15}
    assert set(value("nsquared", **CAST, lat=[30] * 5)) == {9.1123e15}
    assert value("mlp", **CAST) == 9.1122e15


@pytest.mark.parametrize(
    "words",
    [["poly75"], ["poly75", "--functions", "rho"], ["--precision", "single"], ["--salinity-floor"]],
)
def test_an_edition_has_no_variants(words, command, tmp_path):
    status, _, errors = command("generate", *words, "--target", "gsw-c", "--out", tmp_path)
    assert (status, list(tmp_path.iterdir())) == (2, [])
    assert "--target gsw-c is GSW's interface" in errors


def test_fortrans_numbered_functions_exist_or_are_left_out():
    edition = read_edition("fortran")
    known = {*map(str.lower, edition.functions), *" ".join(edition.left_out.values()).split()}
    assert set(edition.extras["numbered"].split()) <= known
