"""Remove LaTeX and Markdown markup from the lines and cells of a table."""

import re

# Lines that only draw.
_RULE = re.compile(
    r"\\(begin|end|caption|label|centering)\b.*|\|?(\s*+:?-++:?\s*+\|)+(\s*+:?-++:?)?"
)
_LINES = re.compile(r"\\(hline|(top|mid|bottom)rule|(cline|cmidrule)\{[^{}]*\})|\\\\(\[\w*\])?")
_WRAPPED = re.compile(r"\\(?:num|mathrm|mathit|mathbf|text|textbf|textit|texttt)\{([^{}]*)\}")
_MARKUP = re.compile(r"[\\~{$<*`]")
_SPELLINGS = {
    r"\\times\b": "x",
    r"\\cdot\b": "x",
    r"\\[,;: ]|~": " ",
    r"\{([,-])\}": r"\1",
    r"_\{(\w+)\}": r"_\1",
    r"\\(?=[A-Za-z_])|\$": "",
    r"<sup>([^<]*)</sup>": r"^\1",
    r"^(\*\*|`)(.*)\1$": r"\2",
}


def without_rules(line: str, is_latex: bool) -> str:
    """Remove table rules, such as hline or |---|, and LaTeX comments from a line.

    In a Markdown row, which has bars, a % is kept, because a remark may hold one.
    """
    if is_latex or "|" not in line:
        line = re.sub(r"(?<!\\)%.*", "", line)
    line = _LINES.sub("", line)
    return "" if _RULE.fullmatch(line.strip()) else line


def as_plain(cell: str) -> str:
    r"""Remove LaTeX and Markdown markup from a cell.

    $1.5 \times 10^{-3}$ becomes 1.5 x 10^{-3}, and $\rho_0$ becomes rho_0.
    """
    if not _MARKUP.search(cell):
        return cell.strip()
    cell = _WRAPPED.sub(r"\1", cell)
    for pattern, plain in _SPELLINGS.items():
        cell = re.sub(pattern, plain, cell)
    return cell.strip()
