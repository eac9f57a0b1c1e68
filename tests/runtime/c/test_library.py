"""The run-time library in plain C99, in a program that has no Python."""

import re
import subprocess
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import official
import pytest
from support import DATA, ROOT, require, run

import seaeos

STRICT = ("-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror")


def built(compiler, folder, program, *flags):
    require(compiler)

    def compiled(source):
        target = folder.parent / f"{source.stem}.o"
        run(compiler, *STRICT, *flags, f"-I{folder}", "-c", source, "-o", target)
        return target

    with ThreadPoolExecutor(2) as pool:
        objects = list(pool.map(compiled, [program, *folder.rglob("*.c")]))
    run(compiler, *flags, *objects, "-lm", "-o", folder.parent / "program")
    return folder.parent / "program"


def test_the_c_of_the_library_never_includes_pythons_headers():
    sources = [path for path in (ROOT / "generator/runtime/c").rglob("*") if path.is_file()]
    included = {n for path in sources for n in re.findall(r"#include <(.+)>", path.read_text())}
    assert "math.h" in included
    assert [name for name in included if re.search("Python|numpy", name)] == []


@pytest.mark.slow
@pytest.mark.exhaustive
def test_from_practical_salinity_to_dynamic_height(command, tmp_path):
    assert command("generate", "--target", "c-library", "--out", tmp_path)[0] == 0
    folder, casts = tmp_path / "c-library" / "seaeos", official.casts()
    assert "without modification" in (folder / "atlas" / "data.c").read_text("utf-8")
    given = np.broadcast_arrays(*(casts[f"{n}_chck_cast"] for n in ("SP", "t", "p", "long", "lat")))
    text = " ".join(map(str, [3, 45, *np.ravel(given).tolist()]))
    for compiler, flags in (("gcc", ["-fsanitize=address,undefined"]), ("clang", [])):
        program = built(compiler, folder, DATA / "height.c", *flags)
        done = subprocess.run(
            program, input=text, capture_output=True, text=True, check=True,
            env={"ASAN_OPTIONS": "detect_leaks=0"},
        )  # fmt: skip
        statuses, *lines = done.stdout.splitlines()
        # The third cast is too shallow for 1000 dbar, and one value is no room for a height.
        assert (statuses, done.stderr) == ("-2 0 0 -2 -7 0 0", "")
        SA, CT, in_funnel, height, mixed = (
            np.array(n.split(), float).reshape(45, 3) for n in lines
        )
        results = {
            "SA_from_SP": SA,
            "CT_from_t": CT,
            "geo_strf_dyn_height": height,
            "mlp": mixed[0],
        }
        for key, values in results.items():
            error, tolerance = official.error_and_tolerance(key, values)
            assert error <= tolerance, (compiler, key)
        assert in_funnel.tolist() == seaeos.infunnel(SA, CT, given[2]).tolist()


def test_the_example_of_the_manual(command, tmp_path):
    page = (ROOT / "docs" / "targets.md").read_text("utf-8").partition("## The C library")[2]
    (tmp_path / "main.c").write_text(re.search(r"```c\n(.*?)```", page, re.DOTALL)[1])
    options = ("--functions", "sigma0,geo_strf_dyn_height", "--target", "c-library")
    assert command("generate", "jmd95", *options, "--out", tmp_path)[0] == 0
    printed = run(built("gcc", tmp_path / "c-library" / "jmd95", tmp_path / "main.c"))
    SP, pt, p = [34.5, 35, 34.7], [25, 12, 3], [0, 200, 1500]
    expected = [seaeos.jmd95.sigma0(SP, pt), seaeos.jmd95.geo_strf_dyn_height(SP, pt, p, 1500)]
    found = np.array(printed.split(), float).reshape(3, 2).T
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-9)
