"""Every example in the README and docs runs, and prints what it says it does.

A page's blocks run in order in one scratch folder: `python` blocks as scripts, `pycon` as
doctests, and `console` as commands with their output. A block under a `<!-- file: NAME -->`
comment is saved under that name. `sh` blocks, which install and make, are for test_builds.py. A
`py` block is an excerpt of physics/, or the recipe that test_recipes.py follows.
"""

import ast
import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import gsw
import numpy as np
import pytest
from support import (
    ROOT,
    WITH_IMPOSSIBLE_VALUES,
    assert_close,
    evaluated,
    python,
    require,
    run,
    slow,
)

import seaeos

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
LOOSE = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
# An example is ordinary input, so a warning that points at its lines is an error.
QUIET = {"PYTHONWARNINGS": "error::UserWarning:__main__"}


def run_console(block, folder):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for entry in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
        command, _, expected = entry.partition("\n")
        if command.startswith("gfortran"):
            require("gfortran")
        done = subprocess.run(
            command,
            shell=True,
            cwd=folder,
            env=os.environ | {"PATH": path} | QUIET,
            capture_output=True,
            text=True,
        )
        assert done.returncode == ("FAIL" in expected), done.stdout + done.stderr
        assert doctest.OutputChecker().check_output(
            expected.strip() or "...", done.stdout.strip(), LOOSE
        ), done.stdout


@pytest.mark.parametrize(
    "page",
    [p if p.stem == "README" else slow(p) for p in PAGES if BLOCK.search(p.read_text("utf-8"))],
    ids=lambda page: page.name,
)
def test_examples(page, tmp_path):
    (tmp_path / "docs").symlink_to(ROOT / "docs")
    for name, language, block in BLOCK.findall(page.read_text("utf-8")):
        if name:
            (tmp_path / name).write_text(block, "utf-8")
        elif language == "python":
            python(block, cwd=tmp_path, **QUIET)
        elif language == "pycon":
            (tmp_path / "session.txt").write_text(block, "utf-8")
            command = sys.executable, "-m", "doctest", "-o", "ELLIPSIS", "session.txt"
            run(*command, cwd=tmp_path, **QUIET)
        elif language == "console":
            run_console(block, tmp_path)
        else:
            assert language in ("sh", "text", "py"), f"nothing runs this block:\n{block}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(r"(?m)^    .*", "", page.read_text("utf-8"))
    for target in re.findall(r"\]\(([^)#:]+)[)#]", prose):
        assert (page.parent / target).exists(), target


def test_the_readme_lists_every_page():
    listed = set(re.findall(r"\(docs/([\w-]+\.md)\)", (ROOT / "README.md").read_text("utf-8")))
    assert listed == {page.name for page in (ROOT / "docs").glob("*.md")}


def test_the_notation_page_has_every_name_and_keyword_of_physics():
    used = set()
    for path in (ROOT / "generator" / "physics").glob("[a-z]*.py"):
        nodes = list(ast.walk(ast.parse(path.read_bytes())))
        imports = (node for node in nodes if isinstance(node, ast.ImportFrom) and node.level == 2)
        names = {alias.name for node in imports for alias in node.names}
        calls = (n for n in nodes if isinstance(n, ast.Call) and getattr(n.func, "id", "") in names)
        used |= names | {f"{own.arg}=" for call in calls for own in call.keywords if own.arg}
    code = " ".join(re.findall(r"`(.+?)`", (ROOT / "docs" / "notation.md").read_text("utf-8")))
    assert len(used) > 150
    assert used - {*re.findall(r"\w+", code), *re.findall(r"\w+=", code)} == set()


def test_excerpts_are_from_the_source():
    text = (ROOT / "docs" / "internals.md").read_text("utf-8")
    source = "".join(p.read_text("utf-8") for p in (ROOT / "generator" / "physics").glob("*.py"))
    excerpts = re.findall(r"(?<!-->\n)^```py\n(.*?)^```$", text, re.MULTILINE | re.DOTALL)
    assert excerpts
    assert [excerpt for excerpt in excerpts if excerpt not in source] == []


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@WITH_IMPOSSIBLE_VALUES
def test_tabulated_differences_from_gsw():
    rows = re.findall(
        r"^\| `(\w+\(.+?)` \| ([-\d.eNainf, ]+) \| ([-\d.eNainf, ]+) \|",
        (ROOT / "docs" / "gsw.md").read_text("utf-8"),
        re.MULTILINE,
    )
    assert len(rows) > 10
    for call, *stated in rows:
        for library, text in zip((gsw, seaeos), stated, strict=True):
            expected = [float(number) for number in text.split(",")]
            np.testing.assert_allclose(
                np.atleast_1d(evaluated(call, library)), expected, rtol=1e-3, err_msg=call
            )


def test_the_replacements_for_the_seawater_package():
    import seawater

    text = (ROOT / "docs" / "casts.md").read_text("utf-8").partition("| `seawater` |")[2]
    rows = re.findall(r"^\| `(.+)` \| `(.+)` \|$", text.partition("\n\n")[0], re.MULTILINE)
    assert len(rows) > 15
    p = np.arange(0.0, 1000, 50)[:, None] + np.zeros(2)
    t, s, lon, lat = 20 - p / [80, 90], 35 - p / 5000, np.array([-30.0, -29]), np.array([30.0, 31])
    SA = seaeos.SA_from_SP(s, p, lon, lat)
    given = {"s": s, "t": t, "pt": t, "p": p, "depth": p, "lon": lon, "lat": lat, "pr": 500}
    given |= {"r": s / 35, "SA": SA, "CT": seaeos.CT_from_t(SA, t, p), "ga": seawater.gpan(s, t, p)}
    for old, new in rows:
        ours = {name: getattr(seaeos, name) for name in re.findall(r"(\w+)\(", new)}
        # The two standards differ by this much in the derivatives.
        assert_close(eval(new, given | ours), eval(old, vars(seawater) | given), 0.02, old)
    assert_close(seaeos.eos80.rho(s, t, p), seawater.dens(s, t, p), 1e-12)
