"""The explain command, and the audit's report in a real browser."""

import os
import re
import shutil

import pytest
import sympy
from playwright.sync_api import sync_playwright
from support import replace_in, require, run, slow

from seaeos import symbolic
from seaeos_gen.spec.variant import BUILT_IN


def flat(text):
    """On one line, without the marks that begin the lines of a remark."""
    return " ".join(word for word in text.split() if word != "#")


@pytest.mark.parametrize(
    ("arguments", "lines", "equations"),
    [
        (
            "rational48 dynamic_enthalpy --full",
            (
                "v = den/num",
                "a1 = v37 + v38*y + v39*y^2 + v40*y^3 + v41*x^2 + v42*x^2*y",
                "v_divided = p*q1 + q0 + (M*p + N)/(b0 + 2*b1*p + b2*p^2)",
                "N = a0 - a2*b0/b2 + 2*a3*b0*b1/b2^2",
                "M = a1 - 2*a2*b1/b2 - a3*b0/b2 + 4*a3*b1^2/b2^2",
                "A = b1 - root",
                "h - cp0 * CT",
            ),
            "3.2.1 A.30.1 A.30.2 A.30.3 A.30.4 A.30.5 A.30.6 K.1",
        ),
        (
            "rational48 enthalpy_first_derivatives",
            ("h = CT*cp0 + h_dynamic", "b2_SA = v20", "h_SA = 10000*", "took finite differences"),
            "A.30.6 3.3.3",
        ),
        (
            "exact pot_rho_t_exact",
            ("eta(SA, pt, p_ref) = eta(SA, t, p)", "pot_rho_t_exact = rho_t_exact(SA, pt, p_ref)"),
            "3.4.1 3.4.2 3.4.3 3.4.4",
        ),
        ("exact CT_from_t", ("eta(SA, pt, 0) = eta(SA, t, p)", "hg(SA, pt, 0)"), "3.2.2 3.3.1"),
        ("poly75 SA_from_rho", ("Result solve for SA: v(SA, CT, p) = 1/rho",), "K.3"),
        ("poly75 sigma2", ("sigma2 = sigma(SA, CT, 2000)",), "3.6.1"),
        ("poly75 alpha", ("x = sqrt((SA + 24)/Su)",), "A.30.1 A.30.2 A.30.3 K.1 K.2 K.3 K.4"),
    ],
    ids=lambda value: value if isinstance(value, str) and value[0].islower() else "",
)
def test_explain_reads_as_the_manual(arguments, lines, equations, command):
    status, text, _ = command("explain", *arguments.split())
    expected = [*lines, *(f"({number})" for number in equations.split()), "optimised: "]
    assert (status, [line for line in expected if line not in flat(text)]) == (0, [])
    assert ("\nProgram\n" in text) == ("--full" in arguments)
    assert "p_ref" not in text or "p_ref" in text.splitlines()[0]


def test_explain_prints_the_steps_of_symbolic(command):
    text = command("explain", "rational48", "alpha", "--full")[1]
    steps = text[text.index("\nSteps") : text.index("\nOther forms")]
    printed = re.findall(r"(?m)^  (\w+) = ((?:[^#\n]|\n {6}(?! ))*)", steps)
    f = symbolic.function("alpha", "rational48")
    assert [name for name, _ in printed] == [step.lhs.name for step in f.steps]
    for (_, right), step in zip(printed, f.steps, strict=True):
        names = {symbol.name: symbol for symbol in step.free_symbols}
        assert sympy.sympify(flat(right), names, rational=True) == step.rhs


def test_the_table_has_every_digit_and_then_the_check_values(command):
    status, text, _ = command("explain", "rational48", "--table")
    table, _, checks = text.partition("Check values")
    rows = [row.split(",") for row in (BUILT_IN / "rational48.csv").read_text().splitlines()[1:]]
    printed = re.findall(r"(?m)^  (v\d\d) .* (\S+)$", table)
    assert (status, len(rows), printed) == (0, 48, [(row[0], row[-1]) for row in rows])
    assert "p = 0 rho = 1021.9161843857272, within 2.95e-10" in flat(checks)
    assert "g_ice = 0.611784135" in command("explain", "ice", "--table")[1]
    assert command("explain", "rational48")[0] == 2


@pytest.mark.parametrize(
    "subject",
    [
        ("rational48", "enthalpy"),
        ("exact", "CT_from_rho"),
        ("wright97_full", "rho_second_derivatives", "--full", "--table"),
        slow(("jmd95", "enthalpy_diff")),
        slow(("salinity", "SA_from_SP", "--table")),
        slow(("poly75", "Turner_Rsubrho")),
    ],
)
def test_latex_compiles(subject, command, tmp_path):
    (tmp_path / "derivation.tex").write_text(command("explain", *subject, "--latex")[1])
    run(
        "pdflatex",
        "-halt-on-error",
        "-no-shell-escape",
        "-interaction=nonstopmode",
        "derivation.tex",
        cwd=tmp_path,
    )
    assert (tmp_path / "derivation.pdf").stat().st_size > 10_000


@pytest.mark.slow
def test_the_report_in_a_browser(lake, command, monkeypatch):
    words = '<script>document.title="run"</script><img src="missing.png"> & <b>bold</b>'
    replace_in(lake, '"A made-up equation of state for the tests"', f"'{words}'")
    replace_in(lake, "K = 19652.2", "K = 19652.4")
    report = lake.parent / "report.html"
    with monkeypatch.context() as patch:
        patch.setenv("CC", "no-such-compiler")
        assert command("audit", lake, "--report", report)[0] == 1

    chromium = os.environ.get("CHROMIUM", "chromium")
    require(chromium)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which(chromium))
        page = browser.new_page(offline=True, viewport={"width": 1200, "height": 900})
        requests, complaints = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(report.as_uri())
        assert (requests, complaints, page.title()) == ([report.as_uri()], [], "seaeos audit: lake")
        assert words in page.inner_text("body")
        assert page.locator("td.FAIL ~ td").all_inner_texts()[:2] == ["measurement", "Check values"]
        assert page.locator("polygon.region").count() == 2
        curves = page.locator("polyline").all()
        assert len(curves) >= 8
        assert all(curve.bounding_box()["height"] > 50 for curve in curves)
        page.get_by_text("coefficients. Each part").click()
        assert "19652.2" in page.locator("details[open] pre").inner_text()
        page.get_by_text("sound_speed(SP, pt, p)").click()
        above, below = page.locator("details[open] mfrac").last.locator("> *").all()
        assert above.bounding_box()["y"] < below.bounding_box()["y"]
        assert page.evaluate("document.documentElement.scrollWidth") <= 1200
        browser.close()


def test_the_report_replaces_only_a_report(tmp_path, command):
    values, report = tmp_path / "values.csv", tmp_path / "page.html"
    values.write_text("SP,t,p,rho\n0,0,0,999.842594\n")
    arguments = ("audit", "eos80", "--against", values, "--report", report)
    assert [command(*arguments)[0] for _ in range(2)] == [0, 0]
    report.write_text("<!DOCTYPE html>\nmine")
    assert (command(*arguments)[0], report.read_text()) == (2, "<!DOCTYPE html>\nmine")
