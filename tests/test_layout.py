"""The rules that hold the generator's stages apart."""

import ast
import graphlib
import re
from collections import Counter

import pytest
from support import ROOT

from seaeos_gen.physics import ARGUMENTS, COLUMN_ENTRIES, ENTRIES

GENERATOR = ROOT / "generator"
SOURCES = sorted(GENERATOR.rglob("*.py"))
# What each folder may import, besides itself and errors.py.
MAY_IMPORT = {
    "spec": set(),
    "symbolic": set(),
    "runtime": set(),
    "lower": {"symbolic"},
    "notation": {"spec", "symbolic"},
    "physics": {"notation", "symbolic"},
    "derive": {"notation", "physics", "spec", "symbolic"},
    "mathematics": {"derive", "notation", "physics", "spec", "symbolic"},
    "emit": {"derive", "lower", "notation", "physics", "runtime", "spec", "symbolic"},
}


def imported_by(path):
    """The project's files that this one imports: anywhere in it, for type checking too."""
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and node.level:
            base = path.parents[node.level - 1].joinpath(*(node.module or "").split("."))
            for alias in node.names:
                candidates = (
                    *(base / f"{alias.name}.py", base / alias.name / "__init__.py"),
                    *(base.with_suffix(".py"), base / "__init__.py"),
                )
                yield from [file for file in candidates if file.is_file()][:1]


def test_there_are_no_import_circles():
    graph = {path: set(imported_by(path)) for path in SOURCES}
    assert sum(map(len, graph.values())) > 300
    graphlib.TopologicalSorter(graph).prepare()


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_a_stage_imports_only_earlier_ones(folder):
    files = [file for path in (GENERATOR / folder).rglob("*.py") for file in imported_by(path)]
    found = {file.relative_to(GENERATOR).parts[0] for file in files}
    assert found - {folder, "errors.py", "__init__.py"} == MAY_IMPORT[folder]


def test_only_physics_knows_a_function_by_name():
    """fit/ is left out: it is about density, and its figures are kept under such names."""
    groups = {entry.group.name for entry in ENTRIES.values() if entry.group}
    # Some are also a variant file's key, NumPy's letter for floats, or a field of the atlas.
    names = (
        (ENTRIES.keys() | COLUMN_ENTRIES.keys() | groups)
        - ARGUMENTS.keys()
        - {"specvol", "gibbs", "f", "SAAR"}
    )
    files = [path for path in SOURCES if path.parent.name not in ("physics", "fit")]
    found = [
        (path.name, node.value)
        for path in files
        for node in ast.walk(ast.parse(path.read_bytes()))
        if isinstance(node, ast.Constant) and node.value in names
    ]
    found += [
        (path.name, word)
        for path in (ROOT / "templates").rglob("*.j2")
        for tag in re.findall(r"{[{%].*?[%}]}", path.read_text("utf-8"))
        for word in re.findall(r'"(\w+)"', tag)
        if word in names | groups
    ]
    assert found == []


def test_templates_are_only_jinja():
    assert {path.suffix for path in (ROOT / "templates").rglob("*") if path.is_file()} == {".j2"}


def test_grep_finds_each_function_where_it_is_defined():
    text = "".join(path.read_text("utf-8") for path in (GENERATOR / "physics").glob("*.py"))
    for entry in ENTRIES.values():
        assert f'"{entry.group.name if entry.orders else entry.name}"' in text


@pytest.mark.parametrize("language", ["c", "fortran"])
def test_stand_alone_code_has_one_commented_copy_of_a_solver(language):
    (path,) = (ROOT / "generated" / language).glob("seaeos_exact.[cf]*")
    text = path.read_text("utf-8")
    assert text.count("pt_from_CT_guess =") == 1
    assert text.count("= solve_t_from_CT(") > 25
    assert "Halley step 1 of 2 for pt" in text


def test_each_class_has_a_name_of_its_own():
    nodes = (node for path in SOURCES for node in ast.parse(path.read_bytes()).body)
    names = Counter(node.name for node in nodes if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
