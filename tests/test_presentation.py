"""The explain command, and the audit's report in a real browser."""

import os
import shutil

import pytest
from playwright.sync_api import sync_playwright
from support import replace_in, require, run


def test_the_48_term_enthalpy_reads_as_the_manual(command):
    status, text, _ = command("explain", "rational48", "enthalpy")
    assert status == 0
    assert len(text.splitlines()) < 90
    for line in (
        "Eqn. (3.2.1)",
        "v = p*q1 + q0 + (M*p + N)/(b0 + 2*b1*p + b2*p^2)",
        "N = a0 - a2*b0/b2 + 2*a3*b0*b1/b2^2",
        "M = a1 - 2*a2*b1/b2 - a3*b0/b2 + 4*a3*b1^2/b2^2",
        "A = b1 - root",
        "term by term: ",
        "optimised: ",
    ):
        assert line in text


def test_long_derivations_are_shortened_unless_asked(command):
    short, full = (command("explain", "exact", "cabbeling", *flag)[1] for flag in ([], ["--full"]))
    assert len(short.splitlines()) < 130 < len(full.splitlines())
    assert "Halley" in short
    assert "--full" not in full


@pytest.mark.parametrize(
    "subject",
    [
        ("rational48", "enthalpy"),
        ("exact", "CT_from_rho"),
        ("wright97_full", "rho_second_derivatives"),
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
