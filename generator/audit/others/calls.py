"""Parse and apply the option --call, which says how a user's function gives seaeos's results.

The text is parsed, and never run as Python. It has three forms:

rho = density(pt, SP, p * 1e4) + 1000     a function, with its value in a formula
alpha, beta = expansion(SP, pt, p)        a Python function with several values
eos(SP, pt, p, rho - 1000, unused)        a subroutine; its results are among its arguments
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from ...derive.catalog import Function
from ...errors import BadInput, excerpt
from ...physics.accuracy import NOT_SEAWATER
from ...spec.document import suggest
from ...spec.formula import FUNCTIONS, Apply, Tree, evaluate, names_in, parse, walk
from ...symbolic.numeric import Array, Points
from .results import Passed, Results, by_name

_UNUSED = "unused"
# Their name may have dots or a leading underscore, which a formula's names may not.
_THEIRS = "theirs"
_NAME_BEFORE_BRACKET = re.compile(
    r"(?<![\w.])(?!(?:sqrt|exp|ln|log)\s*\()([A-Za-z_][\w.]*)(?=\s*\()"
)


@dataclass(frozen=True)
class _Numbers:
    """The Algebra with which the formulas of a --call are evaluated on NumPy arrays.

    `returned` is the value that the user's function returned.
    """

    values: Mapping[str, Any]
    returned: Any = None

    def number(self, value: Fraction) -> float:
        return np.float64(value)

    def name(self, name: str) -> Any:
        return self.values[name]

    def sqrt(self, value: Any) -> Any:
        return np.sqrt(value)

    def power(self, value: Any, exponent: Fraction) -> Any:
        return np.power(value, float(exponent))

    def apply(self, call: Apply) -> Any:
        if call.function == _THEIRS:
            return self.returned
        return getattr(np, call.function)(evaluate(call.arguments[0], self))


@dataclass(frozen=True)
class ForeignCall:
    """A parsed --call: how to call a user's function, and how to get our results from it.

    returned: the names left of the =. `formula` gives each from a value that the function returns.
    received: for each argument that is a result, by position, that result's name.
    """

    text: str
    name: str
    formula: Tree
    arguments: tuple[Tree, ...]
    keywords: tuple[tuple[str, Tree], ...]
    returned: tuple[str, ...]
    received: Mapping[int, str]
    results: Mapping[str, tuple[Function, int]]

    def error(self, cause: str) -> BadInput:
        return BadInput(f"--call {excerpt(self.text)}: {cause}")

    @property
    def functions(self) -> list[Function]:
        return [function for function, _ in self.results.values()]

    def value_of(self, argument: Tree, inputs: Points) -> Array:
        count = len(next(iter(inputs.values())))
        with np.errstate(all="ignore"):
            return np.array(np.broadcast_to(evaluate(argument, _Numbers(inputs)), count))

    def as_results(
        self, inputs: Points, returned: Sequence[Array], received: Mapping[int, Array]
    ) -> list[Results]:
        with np.errstate(all="ignore"):
            pairs = zip(self.returned, returned, strict=True)
            values = {n: evaluate(self.formula, _Numbers(inputs, own)) for n, own in pairs}
            for position, name in self.received.items():
                # The argument is a * result + b, so its values at 0 and 1 undo it.
                at_0, at_1, at_2 = (
                    self.value_of(self.arguments[position], inputs | {name: np.array(value)})
                    for value in (0.0, 1.0, 2.0)
                )
                if not np.allclose(at_2 - at_1, at_1 - at_0, rtol=1e-6, atol=0):
                    raise self.error(f"{name} may only be scaled and offset")
                values[name] = (received[position] - at_0) / (at_1 - at_0)
        return [
            Results(*self.results[n], inputs, values[n], (), self.name, self._passed(n))
            for n in self.results
        ]

    def _passed(self, result: str) -> Passed:
        trees = [tree for n, tree in enumerate(self.arguments) if n not in self.received]
        trees += [tree for _, tree in self.keywords]
        given = {names_in(tree)[0]: tree for tree in trees if len(set(names_in(tree))) == 1}
        factor = self.value_of(given["p"], {"p": np.ones(1)})[0] if "p" in given else 1
        written = (self.arguments[n] for n, name in self.received.items() if name == result)
        form = next(written, self.formula)
        is_bare = form == result or (isinstance(form, Apply) and form.function == _THEIRS)
        return Passed(tuple(given), float(factor), not is_bare)


def parse_call(text: str, functions: Sequence[Function]) -> ForeignCall:
    try:
        return _parsed(text, functions)
    except ValueError as error:
        raise BadInput(f"--call {excerpt(text)}: {error}") from None


def _parsed(text: str, functions: Sequence[Function]) -> ForeignCall:
    sides = re.fullmatch(r"(?:([\w\s,]*)=)?(.*)", text, re.DOTALL)
    assert sides
    names = _NAME_BEFORE_BRACKET.findall(sides[2])
    if len(names) != 1:
        raise ValueError("it must call one function of theirs, as in: rho = density(S, T, p)")
    formula = parse(_NAME_BEFORE_BRACKET.sub(_THEIRS, sides[2]))
    calls = [node for node in walk(formula) if isinstance(node, Apply)]
    (call,) = (node for node in calls if node.function == _THEIRS)
    if any(node.function in FUNCTIONS and len(node.arguments) != 1 for node in calls):
        raise ValueError("exp and log take one argument")
    known, arguments = by_name(functions), {name for f in functions for name in f.arguments}
    returned = tuple(name.strip() for name in sides[1].split(",")) if sides[1] else ()
    on_left = {name for own in returned if own in known for name in known[own][0].arguments}
    # rho is a result, unless it is the argument of an inverse.
    inputs = on_left if returned else arguments - known.keys()
    received = {
        position: name
        for position, argument in enumerate(call.arguments)
        for name in names_in(argument)
        if name not in inputs and (name in known or name == _UNUSED)
    }
    wanted = [name for name in (*returned, *received.values()) if name != _UNUSED]
    for name in wanted:
        if name not in known:
            raise ValueError(f"{excerpt(name)} is no result; {suggest(name, known)}")
    if not wanted or len(set(wanted)) < len(wanted) or (not returned and formula is not call):
        raise ValueError("name each result once: before an =, or among a subroutine's arguments")
    taken = dict.fromkeys(argument for name in wanted for argument in known[name][0].arguments)
    for name in names_in(formula):
        if name not in taken and name not in received.values() and name not in known:
            raise ValueError(f"{excerpt(name)} is no argument; {suggest(name, taken)}")
    if sum(name not in taken for name in names_in(formula)) > len(received):
        raise ValueError("a result may stand only once, and in an argument of its own")
    results = {name: known[name] for name in wanted}
    return ForeignCall(
        text, names[0], formula, call.arguments, call.keywords, returned, received, results
    )


def suggestion(
    their_name: str,
    functions: Sequence[Function],
    state: Sequence[str],
    form: tuple[int, bool] | None,
) -> str:
    """Suggest a --call option that would check a user's function, by a guess from its name.

    `form`, if known, is the number of the function's arguments and whether it returns a value.
    """
    letters = {"s": state[0], "t": state[1], "p": "P" if state[2] == "p" else state[2]}
    lower, known = their_name.lower(), by_name(functions)
    guesses = [name for name in known if name.lower() == lower]
    if match := re.fullmatch(r"d?_?(rho|v)(?:_?d|_)_?(s|t|p)\w?", lower):
        guesses.append(f"{match[1]}_{letters[match[2]]}")
    guesses += [NOT_SEAWATER[0].name] if re.match("dens", lower) else []
    result = next((name for name in guesses if name in known), "RESULT")
    arguments = known[result][0].arguments if result in known else state
    count, returns = form or (len(arguments), True)
    if returns:
        given = [*arguments, *["..."] * count][:count]
        return f"--call '{result} = {their_name}({', '.join(given)})'"
    given = [*arguments[: count - 1], result, *[_UNUSED] * count][:count]
    return f"--call '{their_name}({', '.join(given)})'"
