"""The slips that a person could make in a file of physics/, each as one edit of its text."""

import ast
import difflib
import re
from collections import defaultdict
from typing import NamedTuple

# What these hold is only for the audit or the docs, so a slip in it changes no value.
_NOT_COMPUTED = {"evidence", "example", "range", "tried_at", "limits", "closed_form"}
_COMPARISONS = {"AtMost", "Below"}
_BOUNDING = {*_COMPARISONS, "smaller", "larger", "lowest", "highest", "bounds"}
_OPPOSITES = {"smaller": "larger", "larger": "smaller", "lowest": "highest", "highest": "lowest"}
# The first argument of each of these is the name of a variant, a part or a field.
_NAMING = {"of", "part", "complex_part", "LookUp", "_by_Hamme", "_by_Weiss"}
_DECIMAL = re.compile(r"-?[0-9]*\.?[0-9]+(e-?[0-9]+)?")


class Slip(NamedTuple):
    """`new` takes the place of `old`, which begins `start` characters into the file."""

    file: str
    line: int
    kind: str
    start: int
    old: str
    new: str

    def made_in(self, source):
        return source[: self.start] + self.new + source[self.start + len(self.old) :]

    def __str__(self):
        old, new = (" ".join(text.split()) for text in (self.old, self.new))
        return f"{self.file}.py:{self.line}: {self.kind}: {old}  ->  {new}"


def slips_in(file, source, units, draw):
    """Every place for a slip, with one slip of each kind there, chosen by `draw`.

    `units` gives the unit of each quantity or argument that the file can name.
    """
    tree, starts = ast.parse(source), [0]
    for line in source.splitlines(keepends=True):
        starts.append(starts[-1] + len(line))

    def text(node):
        return source[starts[node.lineno - 1] + node.col_offset :][: length(node)]

    def length(node):
        lines = starts[node.end_lineno - 1] - starts[node.lineno - 1]
        return lines + node.end_col_offset - node.col_offset

    neighbours = _Neighbours(tree, units)
    for node, within in _computed_nodes(tree):
        edits = [*_arithmetic(node, text), *_numbers(node, within, draw), *_calls(node, text, draw)]
        if options := neighbours.of(node, within):
            edits.append(("neighbour", draw.choice(options)))
        for kind, new in edits:
            start = starts[node.lineno - 1] + node.col_offset
            yield Slip(file, node.lineno, kind, start, text(node), new)


def _name_of(node):
    """The name of a call's function, or of a keyword."""
    callee = getattr(node, "func", node)
    return getattr(callee, "id", None) or getattr(callee, "attr", None) or getattr(node, "arg", "")


def _computed_nodes(node, within=()):
    """Each expression that a value may depend on, with the nodes that it is within."""
    if isinstance(node, ast.JoinedStr | ast.arguments) or (
        isinstance(node, ast.keyword | ast.Call) and _name_of(node) in {*_NOT_COMPUTED, "equals"}
    ):
        return
    if isinstance(node, ast.expr):
        yield node, within
    for child in ast.iter_child_nodes(node):
        if child not in (getattr(node, "annotation", None), getattr(node, "returns", None)):
            yield from _computed_nodes(child, (*within, node))


def _arithmetic(node, text):
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            other = "-" if isinstance(sign, ast.Add) else "+"
            yield "sign", f"(({text(left)}) {other} ({text(right)}))"
            yield "dropped term", f"({text(left)})"
        case ast.BinOp(left, ast.Mult() | ast.Div() as operator, right):
            other = "/" if isinstance(operator, ast.Mult) else "*"
            yield "operator", f"(({text(left)}) {other} ({text(right)}))"
        case ast.UnaryOp(ast.USub(), operand):
            yield "sign", f"({text(operand)})"


def _numbers(node, within, draw):
    value = getattr(node, "value", None) if isinstance(node, ast.Constant) else None
    is_text = isinstance(value, str)
    if type(value) not in (int, float, str) or not _DECIMAL.fullmatch(str(value)) or value == "1":
        return
    if any(_name_of(outer) in _BOUNDING for outer in within):
        moved = float(value) * draw.choice((0.85, 0.95, 1.05, 1.15)) or draw.choice((-1, 1))
        whole = round(moved) if round(moved) != value else value + draw.choice((-1, 1))
        yield "moved bound", f'"{moved:.6g}"' if is_text else f"({whole})"
        return
    digits = str(value)
    places = [n for n, char in enumerate(digits.partition("e")[0]) if char.isdigit()]
    n = draw.choice(places)
    if n + 1 in places and digits[n] != digits[n + 1] and draw.random() < 0.5:
        new = digits[:n] + digits[n + 1] + digits[n] + digits[n + 2 :]
    else:
        new = digits[:n] + str((int(digits[n]) + draw.choice((1, 9))) % 10) + digits[n + 1 :]
    yield "constant", f'"{new}"' if is_text else repr(type(value)(new))


def _calls(node, text, draw):
    if not isinstance(node, ast.Call):
        return
    name, given = _name_of(node), [text(argument) for argument in node.args]
    if name == "at":
        yield "dropped .at", text(node.func.value)
        if len(node.keywords) > 1:
            kept = draw.sample([text(k) for k in node.keywords], len(node.keywords) - 1)
            yield "dropped .at", f"{text(node.func)}({', '.join(kept)})"
    elif name in _OPPOSITES:
        yield "reversed", _OPPOSITES[name] + text(node).removeprefix(name)
    elif name in _COMPARISONS:
        yield "reversed", f"{name}({given[1]}, {given[0]})"


class _Neighbours:
    """What a person could write in the place of a name: the few that are most like it."""

    def __init__(self, tree, units):
        self.units, self.bound_at = units, {}
        self.alike = defaultdict(set)
        for statement in tree.body:
            for node in ast.walk(statement):
                if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                    self.bound_at.setdefault(node.id, statement.end_lineno)
                elif isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name):
                    self.alike[node.value.id].add(node.attr)
                elif isinstance(node, ast.Call) and _name_of(node) in _NAMING:
                    self.alike[_name_of(node)].add(getattr(node.args[0], "value", None))
        self.alike["of"] |= {"exact", "poly75"}

    def of(self, node, within):
        outer = within[-1]
        if node is getattr(outer, "func", None):
            return []
        match node:
            case ast.Name(name, ast.Load()):
                return _nearest(name, self._names_like(name, node.lineno, within))
            case ast.Attribute(ast.Name(owner), attribute):
                others = self.alike[owner] - {"at", "of", "description", "unit", "name"}
                return [f"{owner}.{other}" for other in _nearest(attribute, others)]
            case ast.Constant(str(name)) if isinstance(outer, ast.Call) and node in outer.args[:1]:
                others = {n for n in self.alike[_name_of(outer)] if isinstance(n, str)}
                is_naming = _name_of(outer) in _NAMING
                return [f'"{other}"' for other in _nearest(name, others)] if is_naming else []
        return []

    def _names_like(self, name, line, within):
        """The other local names of its function, or else the other terms of the same unit."""
        for function in (outer for outer in within if isinstance(outer, ast.FunctionDef)):
            local = {
                getattr(node, "arg", None) or node.id
                for node in ast.walk(function)
                if isinstance(node, ast.arg) or isinstance(getattr(node, "ctx", 0), ast.Store)
                if isinstance(node, ast.arg | ast.Name) and node.lineno < line
            }
            if name in local:
                return local
        if name not in self.units:
            return set()
        same = (other for other, unit in self.units.items() if unit == self.units[name])
        return {other for other in same if self.bound_at.get(other, 0) < line}


def _nearest(name, others):
    return difflib.get_close_matches(name, sorted(set(others) - {name}), n=2, cutoff=0)
