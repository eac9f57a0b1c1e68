"""Reading what users hand over: as papers and spreadsheets write it, and when it is wrong."""

from fractions import Fraction

import pytest
from support import DATA, replace_in

from seaeos_gen.spec import limits
from seaeos_gen.spec.loader import load
from seaeos_gen.spec.numbers import parse_decimal
from seaeos_gen.spec.table import read_table

CLEAN = (DATA / "lake.csv").read_text()
MINUS, EN_DASH, TIMES = "\N{MINUS SIGN}", "\N{EN DASH}", "\N{MULTIPLICATION SIGN}"


def in_markdown(text):
    header, *rows = (f"| {line.replace(',', ' | ')} |" for line in text.splitlines())
    body = "\n".join([header, "|:--|--:|---|:-:|---|", *rows])
    return "**Table 1**\n\n" + body.replace("-0.0015", f"-1.5 {TIMES} 10<sup>-3</sup>")


def in_latex(text):
    header, *rows = (line.replace(",", " & ") + r" \\ % a row" for line in text.splitlines())
    lines = [r"\begin{tabular}{lrrrr}", r"\toprule", header, r"\hline", *rows, r"\end{tabular}"]
    body = "\n".join(lines).replace("-0.0015", r"$-1.5 \times 10^{-3}$")
    return body.replace("999.8420897", r"\num{999.842\,089\,7}").replace("K &", "$K$ &")


def reordered(text):
    return "\n".join(",".join(line.split(",")[::-1]) for line in text.splitlines())


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.replace("\n", "\r\n").encode("utf-16-le"),
        CLEAN.replace("\n", "\r").encode(),
        ("Dichte f\xfcr Seen, 20 \xb0C\n" + CLEAN.replace("-", EN_DASH)).encode("cp1252"),
        CLEAN.replace(",", "\t").encode(),
        CLEAN.replace(",", "   ").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        ("sep=;\n" + CLEAN.replace(",", ";")).encode(),
        CLEAN.replace(",", "\t").replace(".", ",").encode(),
        CLEAN.replace("part,i,j,k,value", " Part , I,J,K,VALUE").encode(),
        reordered(CLEAN).encode(),
        ("Table 2: coefficients,,,,\n\n" + CLEAN.replace("\n", ",,\n,,,,\n\n")).encode(),
        CLEAN.replace("value", "value,note").replace("3.24", '3.24,"a, b"').encode(),
        CLEAN.replace("K,0,0,0", "# bulk modulus\npart,i,j,k,value\nK,0.0,0,0").encode(),
        CLEAN.replace("value", "value,error").replace("3.24", "3.24,0.05").encode(),
        CLEAN.replace("value", "value unit").replace("3.24", "3.24 bar").replace(",", " ").encode(),
        in_markdown(CLEAN).encode(),
        in_latex(CLEAN).encode(),
        CLEAN.replace("-0.0015", f"{MINUS}1.5D{MINUS}3").encode(),
        CLEAN.replace("999.8420897", "9.998 420 897 x 10^2").encode(),
    ],
)
def test_untidy_tables_read_as_the_clean_one(data, tmp_path):
    (tmp_path / "table.csv").write_bytes(data)
    assert read_table(tmp_path / "table.csv").parts == read_table(DATA / "lake.csv").parts


@pytest.mark.parametrize(
    "text",
    [
        "1.5e-3",
        "+.0015",
        "1.5d-03",
        f"1.5 {TIMES} 10\u207b\xb3",
        "1.5*10^(-3)",
        "1.5 x 10-3",
        "0.001\u20095",
    ],
)
def test_number_spellings(text):
    assert parse_decimal(text).value == Fraction(3, 2000)


@pytest.mark.parametrize(
    "text", ["", "-", "1.5 x 102", "1 5", "1.5 3", "1..5", "nan", "1e999", "1/2", "10\xb2"]
)
def test_what_is_not_clearly_a_number(text):
    with pytest.raises(ValueError, match=r"number|limit"):
        parse_decimal(text)


def test_format_1_opens_whole():
    variant = load(DATA / "lake.toml")
    assert (variant.name, variant.arguments, variant.kind) == ("lake", ("SP", "pt", "p"), "density")
    assert [v.slope for v in variant.variables] == [1, Fraction(1, 20), Fraction(1, 10)]
    assert variant.parts["surface"][3, 0, 0] == Fraction("-0.0015")
    assert variant.range["p"] == (0, 1500)
    assert variant.table_digest == variant.table.digest
    assert [float(check.tolerance) for check in variant.checks] == [5e-8, 0.05, 0.01, 0.005]


def test_variables_may_come_in_any_order(lake):
    table = lake.with_suffix(".csv")
    replace_in(table, "part,i,j,k", "part,j,i,k")
    replace_in(lake, 'x = "sqrt(SP)"\ny =', 'y = "sqrt(SP)"\nx =')
    assert load(lake).parts == load(DATA / "lake.toml").parts


FORMULA = '"surface / (1 - z / K)"'


@pytest.mark.parametrize(
    ("suffix", "old", "new", "place", "cause"),
    [
        (".csv", "K,2,0,0", "K,0,1,0", "lake.csv:9", "duplicate term"),
        (".csv", "K,2,0,0", "K,-2,0,0", "lake.csv:9", "whole number"),
        (".csv", "K,2,0,0", "K,31,0,0", "lake.csv:9", "limit of 30"),
        (".csv", "K,2,0,0", "k2,2,0,0", "lake.csv:9", "not used"),
        (".csv", "K,2,0,0", "z,2,0,0", "lake.csv:9", "taken"),
        (".csv", "K,2,0,0", "a b,2,0,0", "lake.csv:9", "ASCII letter"),
        (".csv", "K,2,0,0", "#REF!,2,0,0", "lake.csv:9", "'#REF!'"),
        (".csv", "54.6", "54,6", "lake.csv:9", "6 cells under 5 headers"),
        (".csv", "54.6", '"54,6"', "lake.csv:9", "mixes commas and points"),
        (".csv", "54.6", "", "lake.csv:9", "not a number"),
        (".csv", "54.6", "1" * 70, "lake.csv:9", "limit of 60 digits"),
        (".csv", "k,value", "k,val", "lake.csv:1", "lacks the column 'value'"),
        (".csv", "k,value", "k,value,l", "lake.csv:1", "unknown column"),
        (".csv", "part,i,j,k,value", "", "lake.csv", "no header"),
        (".csv", "19652.2", "-100", "lake.toml:10", "pole within the range"),
        (".toml", "format = 1", "format = 2\nnovelty = 1", "lake.toml:2", "newer"),
        (".toml", "format = 1", "", "lake.toml:1", "'format' is missing"),
        (".toml", "salinity", "salinty", "lake.toml:5", "did you mean 'salinity'"),
        (".toml", '"SP"', '"psu"', "lake.toml:5", "expected SA or SP"),
        (".toml", '"lake"', '"lambda"', "lake.toml:3", "reserved"),
        (".toml", '"lake"', '"Double"', "lake.toml:3", "reserved"),
        (".toml", '"lake"', '"numpy"', "lake.toml:3", "reserved"),
        (".toml", '"lake"', '"../lake"', "lake.toml:3", "ASCII letter"),
        (".toml", '"lake"', "lake", "lake.toml", "line 3"),
        (".toml", "lake.csv", "gone.csv", "gone.csv", "cannot read"),
        (".toml", FORMULA, '"surface / (1 - z / k)"', "lake.toml:10", "unknown name 'k'"),
        (".toml", FORMULA, '"surface / (1 - z / K"', "lake.toml:10", "ends too early"),
        (".toml", FORMULA, '"surface + K.real"', "lake.toml:10", "unexpected '.'"),
        (".toml", FORMULA, '"surface + exit(K)"', "lake.toml:10", "only sqrt, exp, log10,"),
        (".toml", FORMULA, '"surface + K^pt"', "lake.toml:10", "write exp(b * ln(a))"),
        (".toml", FORMULA, '"surface + K * (pt - 5)^0.3"', "lake.toml:10", "not real"),
        (".toml", FORMULA, '"surface + 2 K"', "lake.toml:10", "is a * missing"),
        (".toml", FORMULA, '"surface + 2K"', "lake.toml:10", "is a * missing"),
        (".toml", FORMULA, '"surface + (1 + z)(K)"', "lake.toml:10", "is a * missing"),
        (".toml", FORMULA, '"surface + K(1 + z)"', "lake.toml:10", "is a * missing"),
        (".toml", 'salinity = "SP"', "", "lake.toml:1", "'salinity' is missing"),
        (".toml", "p = [0, 1500]", "", "lake.toml:22", "'p' is missing"),
        (".toml", FORMULA, '"surface + (K^30)^30"', "lake.toml:10", "limit of degree"),
        (".toml", FORMULA, f'"surface + {"(" * 99}K{")" * 99}"', "lake.toml:10", "nests deeper"),
        (".toml", FORMULA, f'"surface{" + K" * 600}"', "lake.toml:10", "2000 characters"),
        (".toml", FORMULA, '"surface + K / 0"', "lake.toml:10", "divides by zero"),
        (
            ".toml",
            FORMULA,
            '"surface + K + (pt - 4)^1.68"',
            "lake.toml:10",
            "pt - 4 is under a root",
        ),
        (".toml", FORMULA, '"surface + K / x"', "lake.toml:10", "pole"),
        (".toml", FORMULA, '"surface + K / (pt - 10.01)^2"', "lake.toml:10", "pole"),
        (".toml", FORMULA, '"surface + K * log(pt - 5)"', "lake.toml:10", "not real"),
        (".toml", FORMULA, '"surface + K * exp(exp(exp(pt)))"', "lake.toml:10", "too large"),
        (".toml", FORMULA, '"surface + K * exp(exp(pt / 4))"', "lake.toml:10", "too large"),
        (".toml", FORMULA, '"surface + K * exp(exp(exp(9)))"', "lake.toml:10", "too large"),
        (".toml", FORMULA, '"-surface - K"', "lake.toml:10", "negative"),
        (".toml", "funnel = false", 'specvol = "K"', "lake.toml:11", "exactly one"),
        (".toml", "funnel = false", "funnel = true", "lake.toml:11", "only for SA"),
        (".toml", "pt / scale", "pt^2", "lake.toml:19", "a * pt + b"),
        (".toml", "pt / scale", "pt + p", "lake.toml:19", "exactly one of"),
        (".toml", "sqrt(SP)", "sqrt(SP - 1)", "lake.toml:18", "not real"),
        (".toml", "[0, 30]", "[30, 0]", "lake.toml:24", "below the upper"),
        (".toml", "[0, 30]", "[0, inf]", "lake.toml:24", "not a number"),
        (".toml", "pt = [0, 30]", "", "lake.toml:22", "'pt' is missing"),
        (
            ".toml",
            'rho = "1003.36"',
            'rho = "1003.36"\nrhoo = 1',
            "lake.toml:35",
            "did you mean 'rho'",
        ),
        (".toml", 'pt = "scale", ', "", "lake.toml:34", "must be at SP, pt, p"),
    ],
)
def test_bad_input_is_refused_with_its_place_and_cause(
    lake, command, suffix, old, new, place, cause
):
    replace_in(lake.with_suffix(suffix), old, new)
    status, _, errors = command("generate", lake, "--out", lake.parent / "out")
    assert status == 2
    assert f"{place}: " in errors
    assert cause in errors
    assert not (lake.parent / "out").exists()


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("part\ti\tj\tk\tvalue\nK\t0\t0\t0\t19,652\n", "ambiguous"),
        ("part;i;j;k;value\nK;0;0;0;19.652\n", "ambiguous"),
        ("part,i,j,k,value,note\nK,0,0,0,19652,2\n", "ambiguous"),
        ("part,i,j,k,value,note\nK,0,0,0,19,652.2\n", "csv:2: '19,652.2' is ambiguous"),
        ("part i j k value note\nK 0 0 0 999.842 089\n", "csv:2: '999.842 089' is ambiguous"),
        ("part i j k value note\nK 0 0 0 9.9984 2089\n", "ambiguous"),
        ("part i j k value note\nK 0 0 0 19 652.2\n", "ambiguous"),
        (f"part i j k value note\nK 0 0 0 6.25 {TIMES}10{MINUS}2\n", "ambiguous"),
        ("part i j k value a1 a2\nK 0 0 0 6.25 x 10-2\n", "ambiguous"),
        ("part\ti\tj\tk\tvalue\tnote\nK\t0\t0\t0\t6.25\tE-02\n", "ambiguous"),
        ("part;i;j;k;value;note\nK;0;0;0;6,25;x 10\u207b\xb2\n", "ambiguous"),
        ("part value i j k note\nK 999.842 008 0 0 0\n", "not a whole number"),
        ("part,i,j,k,value\n", "no terms"),
        ("part,i,j,k,value\n" + "K,0,0,0,1\n" * (limits.TERMS + 1), "the limit is 5000"),
        (" " * (limits.TABLE_BYTES + 1), "larger than the limit"),
        ("PK\x03\x04", "save it as CSV"),
    ],
    ids=lambda value: value[:20],
)
def test_bad_tables(lake, command, text, cause):
    lake.with_suffix(".csv").write_text(text, "utf-8")
    status, _, errors = command("list", lake)
    assert (status, cause in errors) == (2, True)


def test_too_many_constants(lake, command):
    many = "".join(f"\nc{number} = 1" for number in range(limits.ENTRIES))
    replace_in(lake, "[constants]", f"[constants]{many}")
    status, _, errors = command("list", lake)
    assert (status, "entries; the limit is 2000" in errors) == (2, True)


def test_a_pole_between_the_sample_points_is_found(lake, command):
    rows = "bump,0,0,0,0.26234883\nbump,0,1,0,-1.0244\nbump,0,2,0,1\n"  # (y - 0.5122)^2 - 1e-8
    lake.with_suffix(".csv").write_text(CLEAN + rows)
    replace_in(lake, FORMULA, '"surface * K / bump"')
    status, _, errors = command("generate", lake, "--out", lake.parent)
    assert (status, "bump reaches zero" in errors) == (2, True)


BRIEF = """format = 1\nname = "brief"\nsalinity = "SA"\ntemperature = "CT"\nvertical = "depth"\n"""
BOX = "[range]\nSA = [30, 40]\nCT = [0, 30]\ndepth = [0, 100]\n"
DENSITY = 'density = "1027 - 0.17 * CT + 0.78 * SA + z / 200"\n'


def test_a_key_that_falls_within_a_table(tmp_path, command):
    (tmp_path / "brief.toml").write_text(BRIEF + BOX + DENSITY)
    status, _, errors = command("list", tmp_path / "brief.toml")
    assert (status, "brief.toml:10: density follows a [header]" in errors) == (2, True)


def test_a_variable_that_is_not_defined(tmp_path, command):
    (tmp_path / "brief.toml").write_text(BRIEF + DENSITY + BOX)
    status, _, errors = command("explain", tmp_path / "brief.toml", "rho")
    assert (status, "z is not in [variables], and is taken for depth" in errors) == (0, True)
