"""The files that a release needs: the citation and GitHub's workflows."""

import re

import pytest
from support import ROOT, run

import seaeos


def test_the_citation_has_this_version():
    text = (ROOT / "CITATION.cff").read_text("utf-8")
    assert re.search(r"^version: (\S+)$", text, re.MULTILINE)[1] == seaeos.__version__


@pytest.mark.slow
def test_actionlint_accepts_the_workflows(tmp_path):
    workflows = sorted((ROOT / ".github" / "workflows").glob("*.yml"))
    assert len(workflows) == 2
    prefix = tmp_path / "tools"
    run("micromamba", "create", "--yes", "--quiet", "-p", prefix, "-c", "conda-forge", "actionlint")
    assert run(prefix / "bin" / "actionlint", *workflows) == ""
