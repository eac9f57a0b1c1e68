"""Tables as LaTeX and Markdown write them."""

import re

# Lines that only draw, and LaTeX's comments.
_RULE = re.compile(
    r"\s*(%.*|\\(begin|end|caption|label|centering)\b.*|\|?(\s*:?-+:?\s*\|)+(\s*:?-+:?)?)?\s*"
)
_LINES = re.compile(r"\\(hline|(top|mid|bottom)rule|(cline|cmidrule)\{[^}]*\})|\\\\(\[\w*\])?")
_WRAPPED = re.compile(r"\\(?:num|mathrm|mathit|mathbf|text|textbf|textit|texttt)\{([^{}]*)\}")
_SPELLINGS = {
    r"\\times\b": "x",
    r"\\cdot\b": "x",
    r"\\[,;: ]|~": " ",
    r"\{([,-])\}": r"\1",
    r"_\{(\w+)\}": r"_\1",
    r"\\(?=[A-Za-z_])|\$": "",
    r"<sup>(.*?)</sup>": r"^\1",
    r"^(\*\*|`)(.*)\1$": r"\2",
}


def without_rules(line: str) -> str:
    line = _LINES.sub("", re.sub(r"(?<!\\)%.*", "", line) if "&" in line else line)
    return "" if _RULE.fullmatch(line) else line


def as_plain(cell: str) -> str:
    r"""$1.5 \times 10^{-3}$ becomes 1.5 x 10^{-3}, and $\rho_0$ becomes rho_0."""
    cell = _WRAPPED.sub(r"\1", cell)
    for pattern, plain in _SPELLINGS.items():
        cell = re.sub(pattern, plain, cell)
    return cell.strip()
