"""The generate and list commands."""

import ast
import os
import shutil
import sys

import pytest
from support import ROOT, VARIANTS, contents, python, replace_in, run

from seaeos_gen import output, pipeline
from seaeos_gen.emit.reference import api_reference
from seaeos_gen.spec.loader import load

LAKE_RHO = "import lake; lake.show_config(); print(round(lake.rho(1, 20, 1000), 2))"
STRICT = ("-Wall", "-Wextra", "-Werror", "-fsyntax-only")


def seaeos_command(*arguments, seed):
    return run(sys.executable, "-m", "seaeos_gen", *arguments, PYTHONHASHSEED=seed)


def test_committed_output_is_fresh():
    assert "up to date" in seaeos_command(
        "generate", "--check", "--out", ROOT / "generated", seed="1"
    )


def test_api_reference_is_fresh():
    docs = ROOT / "docs"
    pages = [docs / "api.md", *docs.glob("api/*")]
    assert {p.relative_to(docs).as_posix(): p.read_text("utf-8") for p in pages} == api_reference()


@pytest.mark.slow
def test_output_does_not_depend_on_the_hash_seed_or_the_path(tmp_path):
    for seed in ("2", "3"):
        seaeos_command(
            "generate",
            "rational48",
            "--functions",
            "enthalpy_first_derivatives,CT_from_rho",
            "--out",
            tmp_path / seed,
            seed=seed,
        )
    assert contents(tmp_path / "2") == contents(tmp_path / "3")


def test_list(command):
    status, text, _ = command("list")
    assert status == 0
    assert {line.partition("(")[0] for line in text.splitlines() if line[0] != " "} == set(VARIANTS)
    assert "roquet55(SA, CT, depth)" in text


@pytest.mark.slow
def test_a_users_package_works_at_once_and_faster_when_compiled(lake, command):
    out = lake.parent / "out"
    assert command("generate", lake, "--out", out)[0] == 0
    assert sorted(path.name for path in out.glob("[cf]*/*")) == [
        "seaeos_lake.c",
        "seaeos_lake.f90",
        "seaeos_lake.h",
    ]
    assert not list(out.rglob("*_atlas*"))
    only_numpy = "import sys; sys.modules.update(seaeos=None, sympy=None, jinja2=None)\n"
    assert {"numpy", "1003.36"} <= set(python(only_numpy + LAKE_RHO, cwd=out).split())
    with pytest.raises(AssertionError, match="slower NumPy back end"):
        python(LAKE_RHO, cwd=out, PYTHONWARNINGS="error")
    assert command("generate", lake, "--out", out, "--compile")[0] == 0
    assert {"c", "1003.36"} <= set(python(only_numpy + LAKE_RHO, cwd=out).split())

    # A core built from an older table must not answer for the new one.
    replace_in(lake.with_suffix(".csv"), "999.8420897", "998.8420897")
    assert command("generate", lake, "--out", out)[0] == 0
    text = python(LAKE_RHO, cwd=out)
    assert "older sources" in text
    assert "1002.36" in text


def test_one_changed_digit_changes_the_output(lake, command):
    arguments = ("generate", lake, "--functions", "rho", "--out", lake.parent / "out")
    assert command(*arguments, "--check")[0] == 1
    assert not (lake.parent / "out").exists()
    assert (command(*arguments)[0], command(*arguments, "--check")[0]) == (0, 0)
    replace_in(lake.with_suffix(".csv"), "999.8420897", "999.8420898")
    before = contents(lake.parent)
    status, text, _ = command(*arguments, "--check")
    assert (status, "seaeos_lake.f90" in text, contents(lake.parent)) == (1, True, before)


def test_only_the_named_functions_and_targets(tmp_path, command):
    assert (
        command(
            "generate",
            "jmd95",
            "--functions",
            "rho,alpha",
            "--target",
            "fortran",
            "--out",
            tmp_path,
        )[0]
        == 0
    )
    ((path, text),) = contents(tmp_path).items()
    assert path.as_posix() == "fortran/seaeos_jmd95.f90"
    assert [line.split()[-1] for line in text.splitlines() if b"  public ::" in line] == [
        b"rho_array",
        b"alpha_array",
    ]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["generate", "poly57"], "did you mean 'poly75'"),
        (["generate", "none.toml"], "none.toml: cannot read"),
        (
            ["generate", "eos80", "--functions", "sound_speed"],
            "eos80 has no function 'sound_speed'",
        ),
        (["generate", "--functions", "rho"], "needs a variant"),
        (["generate", "--target", "rust"], "unknown target 'rust'"),
        (["generate", "--target", "c", "--compile"], "--compile"),
        (["generate", "eos80", "--out", ROOT / "README.md"], "not a folder"),
        (["explain", "alpha"], "give a variant first, as in: explain poly75 alpha"),
        (["explain", "poly75", "rh"], "did you mean 'rho'"),
        (["audit", "--against", "values.csv"], "needs the variant"),
        (["audit", "eos80", "--against", "no_such_module"], "cannot import"),
        (["audit", "eos80", "--against", "json"], "no function named"),
        (["audit", "eos80", "--against", "gsw", "--tolerance", "nan"], "not a finite number"),
    ],
)
def test_bad_arguments(arguments, cause, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, _, errors = command(*arguments)
    assert (status, cause in errors, contents(tmp_path)) == (2, True, {})


@pytest.fixture
def regenerate(lake, command):
    """Output exists, and the table has changed since."""
    arguments = ("generate", lake, "--functions", "rho", "--out", lake.parent)
    assert command(*arguments)[0] == 0
    replace_in(lake.with_suffix(".csv"), "3.24", "3.25")
    return lambda *more: command(*arguments, *more)


@pytest.mark.parametrize(
    "name", ["fortran/seaeos_lake.f90", "lake/__init__.py", f"lake/{output.CORE}"]
)
def test_anothers_file_is_never_overwritten(name, regenerate, tmp_path):
    (tmp_path / name).write_text("mine\n")
    before = contents(tmp_path)
    status, _, errors = regenerate("--compile")
    assert (status, name in errors, contents(tmp_path)) == (2, True, before)


def test_only_its_own_leftovers_are_deleted(regenerate, tmp_path):
    package = tmp_path / "lake"
    shutil.copy(package / "_functions.py", package / "backup.py")
    (package / "notes.txt").write_text("mine")
    (package / "_old.py").write_text("# Generated by seaeos as _old.py. Do not edit.\n")
    shutil.copytree(tmp_path / "fortran", package / "earlier")
    assert regenerate()[0] == 0
    assert (package / "earlier" / "seaeos_lake.f90").exists()
    assert [(package / name).exists() for name in ("backup.py", "notes.txt", "_old.py")] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize("compiler", ["false", "no-such-compiler"])
def test_a_failed_compile_leaves_earlier_output_whole(compiler, regenerate, tmp_path, monkeypatch):
    monkeypatch.setenv("CC", compiler)
    before = contents(tmp_path)
    status, _, errors = regenerate("--compile")
    assert (status, compiler in errors, contents(tmp_path)) == (2, True, before)


@pytest.mark.parametrize("failing_move", [1, 2, 5, 6])
def test_a_failed_write_leaves_earlier_output_whole(
    failing_move, regenerate, tmp_path, monkeypatch
):
    moves, move = [], shutil.move

    def failing(source, target):
        moves.append(target)
        if len(moves) == failing_move:
            raise OSError(28, os.strerror(28), str(target))
        move(source, target)

    monkeypatch.setattr(shutil, "move", failing)
    before = contents(tmp_path)
    status, _, errors = regenerate()
    assert (status, "No space left" in errors, contents(tmp_path)) == (2, True, before)


AWKWARD = (
    'M\xfcller */ #error /* ??/ """ \\N{x} {{ 7*7 }} <b>&amp; $x^2$ %s \u6e56'
    + "\u6e56" * 60
    + " \\"
)


def test_a_users_words_and_names_stay_inert_in_every_target(lake, command):
    replace_in(lake, '"A made-up equation of state for the tests"', f"'''{AWKWARD}\nsecond line'''")
    for path in (lake, lake.with_suffix(".csv")):
        text = path.read_text(encoding="utf-8").replace("surface", "lambda").replace("K", "NAN")
        path.write_text(text, encoding="utf-8")
    units = ["kg/*m", "*/ ??/", '""" \\', "{0} & %s <b>"]
    results = (f"r{n} = {{ formula = 'rho', unit = '{unit}' }}" for n, unit in enumerate(units))
    with lake.open("a") as file:
        file.write("\n".join(["\n[functions.own]", *results]))
    out = lake.parent / "out"
    assert command("generate", lake, "--out", out)[0] == 0
    run("cc", "-std=c99", "-pedantic", *STRICT, out / "c" / "seaeos_lake.c")
    run("cc", *STRICT, "-DISA=baseline", out / "lake" / "_csrc" / "kernels_lake.c")
    run("gfortran", "-std=f2008", "-cpp", *STRICT, out / "fortran" / "seaeos_lake.f90", cwd=out)
    docstring = ast.get_docstring(ast.parse((out / "lake" / "__init__.py").read_bytes()))
    assert f"{AWKWARD} second line" in " ".join(docstring.split())
    assert "1003.36" in python(LAKE_RHO, cwd=out)
    run(
        sys.executable,
        "-m",
        "ruff",
        "check",
        "--no-cache",
        "--config",
        ROOT / "pyproject.toml",
        out,
    )


def test_a_linear_equation_has_only_the_functions_that_exist(tmp_path):
    (tmp_path / "flat.csv").write_text(
        "part,i,j,k,value\nv,0,0,0,1e-3\nv,1,0,0,-7e-7\nv,0,1,0,2e-7\n"
    )
    (tmp_path / "flat.toml").write_text(
        'format = 1\nname = "flat"\nsalinity = "SA"\ntemperature = "CT"\ntable = "flat.csv"\n'
        'specvol = "v"\nvariables = { x = "SA", y = "CT" }\n'
        "range = { SA = [0, 40], CT = [0, 30], p = [0, 100] }\n"
    )
    module = pipeline.build_module(load(tmp_path / "flat.toml"))
    assert module.omitted.keys() == {"sound_speed", "CT_maxdensity"}
    assert "sigma0" in module.public
    assert "sigma1" not in module.public  # 1000 dbar is far outside the range.
    output.write(tmp_path, pipeline.package_of(module, ["python"]))
    code = (
        "import flat; print(*flat.CT_from_rho(flat.rho(35, 12, 0), 35, 0), flat.kappa(35, 12, 0))"
    )
    assert [float(word) for word in python(code, cwd=tmp_path).split()] == pytest.approx(
        [12, float("nan"), 0], nan_ok=True
    )


def test_one_subject_alone(tmp_path, command):
    assert command("generate", "salinity", "--out", tmp_path)[0] == 0
    written = sorted(path.relative_to(tmp_path) for path in tmp_path.glob("*/*"))
    assert [path.name for path in written] == [
        f"seaeos_salinity.{end}" for end in ("c", "h", "f90")
    ]
    for path in written:
        assert (tmp_path / path).read_text() == (ROOT / "generated" / path).read_text()
    status, _, errors = command("generate", "salinity", "--target", "python", "--out", tmp_path)
    assert (status, "its targets are c, fortran" in errors) == (2, True)


def test_a_function_of_another_module(command):
    status, _, errors = command("explain", "poly75", "SA_from_SP")
    assert (status, "it is in salinity" in errors) == (2, True)
