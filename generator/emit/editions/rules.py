"""Read an edition's file in editions/, which says what that edition calls each function."""

import math
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache
from pathlib import Path
from typing import Any

_FOLDER = Path(__file__).parents[2] / "editions"


@dataclass(frozen=True)
class Guard:
    """A rule for what an edition's function does where the argument `on` is out of bounds.

    The bounds are `low` and `high`.

    then: it gives "no answer"; it raises an "error", whose message ends with `because`; it "clamp"s
        the value to the limit; or it takes the value "less one", for an index that counts from 1.
    where: it acts only where this other argument is at least `start`, and below `stop`.
    """

    on: str
    then: str
    low: float = -math.inf
    high: float = math.inf
    because: str = ""
    where: str = ""
    start: float = -math.inf
    stop: float = math.inf

    @property
    def sentence(self) -> str:
        """A sentence for a function's help that says what the guard does. "less one" has none."""

        def finite(**limits: float) -> list[str]:
            return [f"{word} {value:g}" for word, value in limits.items() if math.isfinite(value)]

        effects = {"no answer": "has no answer", "error": "is an error", "clamp": "is set to it"}
        if self.then not in effects:
            return ""
        place = " and ".join(finite(**{"at least": self.start}, below=self.stop))
        value = f"a value {' or '.join(finite(below=self.low, above=self.high))}"
        text = f"Where {self.where} is {place}, {value}" if self.where else value.capitalize()
        return f"{text} {effects[self.then]}."


@dataclass(frozen=True)
class Rules:
    """The settings that say how one function of an edition differs from seaeos's function.

    They come from the `[[rule]]` tables of the edition's file. Names in them are seaeos's.

    Each table is `for` some names, in which * stands for any text, and ! begins an exception. A
    later table overrides an earlier one, but tables of names and lists of guards are joined.

    calls: the function of seaeos, if it has another name.
    signature: the parameters in order, if they are not the arguments and then the results, for
        which "..." stands. Each is NAME or NAME=MEANING. A meaning is an argument, an option, a
        result's number from 1, or:
        "levels" or "targets", the length of those arrays;
        "switch:OTHER", a logical that chooses the function OTHER;
        "mask", an integer whose bit n asks for result n;
        "ignored", an argument that changes nothing;
        "in_ocean", a result that is 0 far inland, where the salinity atlas has no water, else 1.
    rename: the edition's names for arguments and results.
    defaults: the arguments that may be left out, with their values.
    fixed: values for arguments and options that the edition's function does not take.
    optional_results: the results from this number on may be left out.
    returns: a function along a cast returns a "status", a "pointer" to its result, or the "result".
    has_keywords: in Python, it takes the keywords of a ufunc.
    no_answer: the value in place of NaN, where no argument is NaN. A function that takes the orders
        of a derivative gives it only for orders that it lacks.
    gaps_fail: the arguments whose NaN gives `no_answer` too.
    is_unguarded: it lacks the last test of seaeos's function, and gives a number beyond that.
    faults: for a function along a cast, what it refuses, with the status for each:
        "few", fewer levels than `fewest_levels`;
        "unordered" and "falling_targets", pressures that are out of order;
        "above" and "below", a reference pressure outside the cast;
        "other", which is anything else that seaeos refuses.
    shapes: in MATLAB and R, how an argument may fit the leading one, if not as its role says:
        "expands", by the language's usual rules;
        "same", only with the same size;
        "either way", as "expands", and a row may also stand for a column;
        "per column", as "expands", but a vector that fits the columns is taken so;
        "grid", latitudes for a matrix's columns, where the longitudes are for its rows;
        "one", a single number;
        "targets", a list for all the casts, or a matrix with a column for each;
        "surfaces", as "targets", but a row has one value for each cast.
    largest_leads: the largest argument sets the results' shape, and not the first.
    help: descriptions of arguments, where seaeos's would not be true of the edition.
    """

    calls: str = ""
    signature: str = ""
    rename: Mapping[str, str] = field(default_factory=dict)
    defaults: Mapping[str, Any] = field(default_factory=dict)
    fixed: Mapping[str, Any] = field(default_factory=dict)
    optional_results: int | None = None
    returns: str = ""
    has_keywords: bool = False
    no_answer: float | None = None
    gaps_fail: str = ""
    guards: Sequence[Guard] = ()
    is_unguarded: bool = False
    fewest_levels: int = 1
    faults: Mapping[str, int] = field(default_factory=dict)
    shapes: Mapping[str, str] = field(default_factory=dict)
    largest_leads: bool = False
    help: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Edition:
    """The description of one of GSW's editions, such as GSW-C, as its file in editions/ gives it.

    The file may take the `functions` of another edition with `like`, and drop some with `without`.

    prefix, is_lower_case: the rule for its names.
    keeps_defaults: an argument may be left out if that is so in seaeos's Python.
    has_axis: a function along a cast takes many casts, and the axis of their levels.
    returns_all: a function returns all its results, however many they are.
    left_out: for each reason, the edition's functions that are not generated.
    extras: what only this edition's own templates use.
    """

    name: str
    functions: list[str]
    rule: list[dict[str, Any]]
    version: str = ""
    prefix: str = ""
    is_lower_case: bool = False
    keeps_defaults: bool = False
    has_axis: bool = False
    returns_all: bool = False
    left_out: Mapping[str, str] = field(default_factory=dict)
    extras: Mapping[str, Any] = field(default_factory=dict)

    def spelt(self, name: str) -> str:
        return name.lower() if self.is_lower_case else name

    def rules_for(self, function: str) -> Rules:
        settings: dict[str, Any] = {}
        for table in self.rule:
            matched = [w for w in table["for"].split() if fnmatchcase(function, w.lstrip("!"))]
            if not matched or any(word.startswith("!") for word in matched):
                continue
            for key, value in table.items():
                if isinstance(value, dict):
                    settings[key] = settings.get(key, {}) | value
                elif key == "guards":
                    settings[key] = [*settings.get(key, ()), *(Guard(**own) for own in value)]
                elif key != "for":
                    settings[key] = value
        return Rules(**settings)


@cache
def read_edition(name: str) -> Edition:
    path = _FOLDER / f"{name}.toml"
    table = tomllib.loads(path.read_text("utf-8"))
    like, without = table.pop("like", ""), table.pop("without", "").split()
    inherited = [own for own in read_edition(like).functions if own not in without] if like else []
    edition = Edition(name, sorted([*inherited, *table.pop("functions").split()]), **table)
    for word in (word.lstrip("!") for rule in edition.rule for word in rule["for"].split()):
        is_used = any(fnmatchcase(function, word) for function in edition.functions)
        assert is_used, f"{path}: no function matches {word}"
    return edition
