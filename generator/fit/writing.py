"""Turn a fit into the text of an ordinary variant file and its coefficient table."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np

from .. import output
from ..derive.comparison import gibbs_properties, units
from ..emit.environment import render
from ..errors import BadInput
from ..spec.loader import load
from ..spec.table import COLUMNS, CoefficientTable
from ..spec.variant import ReducedVariable
from .fitting import DIGITS, STATE, Fit, fitted_properties, within
from .request import Request, decimal

_CHECKED = ("rho", "alpha", "beta", "sound_speed")


def _first_line(name: str) -> str:
    return f"# Written by seaeos fit as {name}.toml."


def refuse_foreign(folder: Path, name: str) -> None:
    """Refuse to overwrite NAME.toml or NAME.csv in the folder, unless seaeos wrote the file.

    A table has no room for a mark, so it counts as written by seaeos while it matches the digest in
    its variant file.
    """
    output.refuse_foreign(folder, {f"{name}.toml": _first_line(name)})
    table = folder / f"{name}.csv"
    if not (table.exists() or table.is_symlink()):
        return
    try:
        earlier = load(folder / f"{name}.toml")
        if earlier.table.path == table and earlier.table.digest == earlier.table_digest:
            return
    except BadInput:
        pass
    raise BadInput(
        f"{table}: seaeos did not write this file as it stands, and will not overwrite it; "
        "move it, or choose another --name or --out"
    )


def summary(fit: Fit) -> str:
    lines = [
        f"{len(fit.terms)} terms; errors from the Gibbs function at {fit.tested_at:,} test points:"
    ]
    lines.append(f"  {'':12}{'rms':>9}{'largest':>10}")
    lines += [
        f"  {name:12}{rms:9.2e}{fit.largest[name]:10.2e}  {units(STATE)[name]}"
        for name, rms in fit.rms.items()
    ]
    return "\n".join(lines)


def _number(value: Fraction) -> str:
    short = decimal(float(value))
    return short if Fraction(short) == value else f"({value})"


def _formula(variable: ReducedVariable) -> str:
    shift = variable.offset / variable.slope
    line = (
        f"({variable.argument} {'-' if shift < 0 else '+'} {_number(abs(shift))})"
        if shift
        else variable.argument
    )
    line += f" / {_number(1 / variable.slope)}"
    return f"sqrt({line})" if variable.root else line


def files(request: Request, fit: Fit) -> dict[str, str]:
    # The table's columns go x, y, z, whichever argument each of those stands for.
    variables = sorted(fit.variables, key=lambda variable: variable.name)
    roles = [fit.variables.index(variable) for variable in variables]
    terms = dict(sorted((tuple(term[role] for role in roles), v) for term, v in fit.terms.items()))
    rows = [
        f"v,{i},{j},{k},{float(terms[i, j, k]):.{DIGITS - 1}e}"
        for i, j, k in sorted(terms, key=lambda term: term[::-1])
    ]
    shares = [np.array([0.5, 0.25, 0.75])] * 3
    points = {
        name: np.array([float(f"{v:.7g}") for v in values])
        for name, values in within(request, shares).items()
    }
    own, exact = (
        fitted_properties(fit.variables, fit.terms, points),
        gibbs_properties(STATE, points),
    )
    checked = [name for name in _CHECKED if name in own]
    checks = [
        {
            "at": {name: decimal(float(points[name][n])) for name in STATE},
            "results": {name: f"{(exact if n else own)[name][n]:.11g}" for name in checked},
            "tolerances": {
                name: f"{1.1 * fit.largest[name] * bool(n) + 1e-10 * abs(exact[name][n]):.1e}"
                for name in checked
            },
        }
        for n in range(3)
    ]
    variant = render(
        "fit/variant.toml.j2",
        request=request,
        source=json.dumps(
            f"Fitted to the TEOS-10 Gibbs function by: {request.command}", ensure_ascii=False
        ),
        digest=CoefficientTable(Path(), {"v": {t: v for t, v in terms.items() if v}}, {}).digest,
        summary=summary(fit).splitlines(),
        variables={variable.name: _formula(variable) for variable in variables},
        bounds={name: ", ".join(map(decimal, ends)) for name, ends in request.box.items()},
        checks=checks,
    )
    return {
        f"{request.name}.toml": f"{_first_line(request.name)}\n{variant}",
        f"{request.name}.csv": "\n".join([",".join(COLUMNS), *rows, ""]),
    }
