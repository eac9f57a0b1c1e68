"""No row of a table is lost in a remark, and no part of a value is taken for a remark."""

import csv
import io
import random
import re
from fractions import Fraction

import numpy as np
import pytest
from support import replace_in

import seaeos
from seaeos_gen.audit.others.tables import read_values
from seaeos_gen.derive.catalog import Catalog
from seaeos_gen.errors import BadInput
from seaeos_gen.spec import sheet
from seaeos_gen.spec.loader import built_in
from seaeos_gen.spec.numbers import parse_decimal
from seaeos_gen.spec.table import read_table

TERMS = ["part i j k value", "r 0 0 0 999.5", "r 1 0 0 0.8", "r 0 1 0 -0.2", "r 0 0 1 0.0045"]
VALUES = ["SP pt p rho", "35 3 0 1027.5", "34 4 10 1026.5", "33 5 20 1025.5", "32 6 30 1024.5"]
JMD95 = Catalog(built_in("jmd95"))
PIECES = [
    '"',
    '"',
    '""',
    "'",
    " ",
    ",",
    ";",
    "\t",
    "|",
    "#",
    "%",
    "\\",
    "\n",
    "see",
    "Table 2",
    "é",
]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "table.csv"


def with_column(lines, name, cells, position=9):
    rows = [line.split() for line in lines]
    for row, cell in zip(rows, [name, *cells], strict=True):
        row.insert(position, cell)
    return rows


def as_typed(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)


def as_saved(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def assert_all_read(path, lines):
    expected = [line.split()[-1] for line in lines[1:]]
    if lines is TERMS:
        assert sorted(read_table(path).parts["r"].values()) == sorted(map(Fraction, expected))
    else:
        assert read_values(path, JMD95)[0].values.tolist() == list(map(float, expected))


def values_and_warnings(path, lines, capsys):
    if lines is TERMS:
        table = read_table(path)
        return sorted(map(float, table.parts["r"].values())), " ".join(table.doubts)
    return sorted(read_values(path, JMD95)[0].values.tolist()), capsys.readouterr().err


@pytest.mark.parametrize("lines", [TERMS, VALUES], ids=["terms", "values"])
@pytest.mark.parametrize("write", [as_typed, as_saved])
def test_every_row_is_read_or_the_file_is_refused_with_its_line(lines, write, path, capsys):
    chance, refused = random.Random(0), 0
    for _ in range(200):
        remarks = ["".join(chance.choices(PIECES, k=chance.randrange(4))) for _ in lines[1:]]
        position = chance.randrange(6)
        text = write(with_column(lines, "note", remarks, position), chance.choice(",\t|"))
        path.unlink(missing_ok=True)  # Writing over a file is slow.
        path.write_bytes(text.encode())
        print(repr(text))
        try:
            found, complaint = values_and_warnings(path, lines, capsys)
        except BadInput as error:
            found, complaint, refused = None, str(error), refused + 1
        if found != sorted(float(line.split()[-1]) for line in lines[1:]):
            assert re.search(rf"{re.escape(str(path))}:\d+: ", complaint)
            # A row that begins with # is a comment by the format's rule, so it only warns.
            is_comment = position == 0 and "begins with #" in complaint
            assert is_comment or (found is None and write is as_typed)
    assert refused < 150


@pytest.mark.parametrize("lines", [TERMS, VALUES], ids=["terms", "values"])
@pytest.mark.parametrize(
    "remarks",
    [["Table 2", '"', '"', "Table 3"], ["", '"about', "", ""], ["", '"about', "", '5"']],
)
def test_a_quote_that_would_swallow_rows(lines, remarks, path):
    path.write_text(as_typed(with_column(lines, "note", remarks)))
    with pytest.raises(BadInput, match=r"csv:3: a quote .* the row on line 4"):
        assert_all_read(path, lines)


def test_ditto_marks_beside_a_function_of_two_arguments(path):
    path.write_text('SA,CT,sigma0,note\n35,3,27.7,"\n35,4,27.6,"\n')
    with pytest.raises(BadInput, match="csv:2: a quote"):
        read_values(path, Catalog(built_in("poly75")))


@pytest.mark.parametrize("position", [0, 2, 9])
@pytest.mark.parametrize(
    "remark",
    [
        "a\n\nb",
        "see\n# 3",
        "Tables\n1, 2, 3, 4, 5\nand 6",
        "was\nr,0,1,0,-0.3",
        'a "b",\nc,d,e,f,g',
    ],
)
def test_a_remark_of_several_lines(remark, position, path):
    path.write_bytes(as_saved(with_column(TERMS, "note", ["", remark, "", ""], position)).encode())
    assert_all_read(path, TERMS)


def test_quotes_and_comments_that_hide_no_row(path):
    rows = with_column(TERMS, "note", ['5" wide', '"Gill" p. 3', "", '"'])
    path.write_text(as_typed(rows) + "# the end\n")
    assert_all_read(path, TERMS)
    rows = with_column(TERMS, "name", ["v01", "v02", "v03", "v04"], 0)
    path.write_text(as_typed(rows) + "#v05,r,2,0,0,7\n")
    assert_all_read(path, TERMS)


def test_a_row_that_is_commented_out_before_its_remark(path):
    text = as_typed(with_column(TERMS, "note", ["a", "b", "c", "d"], 0))
    path.write_text(text + "# old,r,2,0,0,7\n")
    assert_all_read(path, TERMS)
    assert "csv:6: '# old,r,2,0,0,7' could be a comment" in read_table(path).doubts[0]
    path.write_text(text + "#5,r,2,0,0,7\n")
    with pytest.raises(BadInput, match=r"csv:6: .* begins with #"):
        read_table(path)


@pytest.mark.parametrize(
    ("name", "cells", "outcome"),
    [
        ("exponent", "2 -1 0 -3", "refused"),
        ("Power of ten", "0 0 0 1", "refused"),
        ("x10^", "2 1 0 3", "refused"),
        ("sign", "+ - + +", "refused"),
        ("sign", "1 -1 1 1", "refused"),
        ("scale_factor", "1 1 1 1e-3", "refused"),
        ("ll", "0 0 1 2", "doubted"),
        ("pm", "+ - + +", "doubted"),
        ("", "2 -1 0 -3", "doubted"),
        ("", "0 0 1 1", "doubted"),
        ("", "+ - + +", "doubted"),
        ("note", "+ - + +", "doubted"),
        ("note", "2 -1 0 -3", "doubted"),
        ("unit", "1 1e-3 1e-3 10^-6", "doubted"),
        ("sign", "+ + - +", "quiet"),
        ("exponent", "0 0 0 0", "quiet"),
        ("factor", "1 S T p", "quiet"),
        ("", "0 1 2 3", "quiet"),
        ("", "7 3 12 0", "quiet"),
        ("Zeile", "1 2 3 4", "quiet"),
        ("name", "v01 d0 e1 4", "quiet"),
        ("symbol", "v01 v02 v03 v04", "quiet"),
        ("table no.", "2 2 3 3", "quiet"),
        ("page", "1234 1234 1235-1236 1236", "quiet"),
        ("eq", "3.1 3.1 (4) A2", "quiet"),
        ("note", "- - - -", "quiet"),
        ("std error", "0.1 1e-3 2e-3 1e-6", "quiet"),
    ],
)
def test_a_further_column(name, cells, outcome, path):
    path.write_text(as_typed(with_column(TERMS, name, cells.split(), 9 if name == "name" else 0)))
    if outcome == "refused":
        with pytest.raises(BadInput, match=rf"csv:\d: the column '{re.escape(name.lower())}'"):
            read_table(path)
    else:
        assert_all_read(path, TERMS)
        assert [name in doubt for doubt in read_table(path).doubts] == [True] * (
            outcome == "doubted"
        )


def test_the_command_gives_the_doubt(lake, command, path, capsys):
    replace_in(lake.with_suffix(".csv"), "value", "value,pm")
    replace_in(lake.with_suffix(".csv"), "3.24", "3.24,-")
    status, _, errors = command("explain", lake, "rho")
    assert (status, "lake.csv:1: the column 'pm' holds numbers or signs" in errors) == (0, True)
    path.write_text(as_typed(with_column(VALUES, "", "+-++", 0)))
    read_values(path, JMD95)
    assert "the unnamed first column holds" in capsys.readouterr().err


def test_a_header_of_very_many_columns(path):
    path.write_text(as_typed([[*TERMS[0].split(), *(f"c{n}" for n in range(60_000))]]))
    with pytest.raises(BadInput, match="csv:1: 60005 columns; the limit is 1000"):
        read_table(path)
    path.write_text(as_typed(line.split() + [""] * 16_000 for line in TERMS))
    assert_all_read(path, TERMS)


def test_blocks_change_no_number_and_no_line(path, monkeypatch, capsys):
    monkeypatch.setattr(sheet, "_BLOCK", 2)
    spelt = ["1.5D+03", "+.5", "7.", "\u22121e-3", "1 027.5", "1.5 x 10^2", "1e-300"] * 3
    rows = [f'35,3,{n},{text},"a\nb"\n\n' for n, text in enumerate(spelt)]
    path.write_text("".join(["SP,pt,p,rho,note\n", *rows, "sp,PT,p,rho,note\n"]), "utf-8")
    (found,) = read_values(path, JMD95)
    assert found.values.tolist() == [float(parse_decimal(text, 300).value) for text in spelt]
    assert list(found.places) == [f"{path}:{3 * n + 3}" for n in range(len(spelt))]
    assert "table.csv: reading blocks" in capsys.readouterr().err


@pytest.mark.parametrize("cell", ["1_000", "1e999", "1" * 70, "\u0663", ".", "1e", "--1", "nand"])
def test_what_only_python_takes_for_a_number(cell, path):
    path.write_text(f"SP,pt,p,rho\n35,3,0,1027\n35,3,0,{cell}\n", "utf-8")
    with pytest.raises(BadInput, match="csv:3: rho: "):
        read_values(path, JMD95)


RIGHT = "35.5,3,3000,1041.8326696373254"
LAND = ["1e20,1e20,10,1e20", "nan,3,0,0", "35,-999,0,0", "35,3,inf,0"]
IN_PASCALS = [f"35,3,{1e4 * p},{seaeos.jmd95.rho(35, 3, p)}" for p in range(0, 3000, 500)]


@pytest.mark.parametrize(
    ("rows", "status", "expected"),
    [
        ([RIGHT, *LAND], 0, "Left out: 4 of the 5 rows"),
        ([*LAND, RIGHT, "35,3,0,1027"], 1, "7: 1027.0 should be"),
        ([RIGHT, "-1,3,0,999"], 1, "1 of 2 points fail"),
        (LAND, 2, "none is left to check"),
        (IN_PASCALS, 1, "5 of 6 points fail"),
    ],
)
def test_land_in_a_table_of_values(rows, status, expected, path, command):
    path.write_text("\n".join(["SP,pt,p,rho", *rows]))
    found, *texts = command("audit", "jmd95", "--against", path)
    assert (found, expected in " ".join("".join(texts).split())) == (status, True)


def test_range_leaves_rows_out(path, command):
    path.write_text(f"SP,pt,p,rho\n{RIGHT}\n0.05,3,0,999\n")
    status, text, _ = command("audit", "jmd95", "--against", path, "--range", "SP=1:40")
    assert (status, "1 of the 2 rows of rho, for an argument outside --range" in text) == (0, True)


@pytest.mark.slow
def test_one_wrong_row_among_very_many(path, command):
    rows = np.full(500_000, RIGHT)
    rows[400_000] = "35,3,0,1027"
    path.write_text("\n".join(["SP,pt,p,rho", *rows]))
    status, text, errors = command("audit", "jmd95", "--against", path)
    text = "".join(text.split())
    assert (status, "csv:400002:" in text, "reading blocks" in errors) == (1, True, True)
