"""Give a program other names and units for its inputs, as a variant file may state them."""

from collections.abc import Mapping
from fractions import Fraction

from .graph import Graph
from .program import Program

# A new input's name, and the scale and the offset that make the old input of it.
Source = tuple[str, Fraction, Fraction]


def restated(program: Program, sources: Mapping[str, Source]) -> Program:
    """Rewrite the program to take new inputs, which have other names and units.

    `sources` gives (name, scale, offset) for each old input, which is then scale * new + offset.
    Where the program multiplies an input by a constant, that constant takes in the scale, so that
    Pa to dbar and back costs nothing.
    """
    graph, moved = Graph(), list[int]()
    # The new input and its scale, for each old input that has no offset.
    multiples: dict[int, tuple[Fraction, int]] = {}
    for index, (operation, operands, detail) in enumerate(program.instructions):
        graph.remark = program.remarks[index]
        factor = program.instructions[operands[0]].detail if operation == "multiply" else None
        if operation == "input":
            name, scale, offset = sources[detail]
            given = graph.emit("input", detail=name)
            graph.names[given] = name
            value = graph.scale(scale, given)
            multiples |= {} if offset else {index: (scale, given)}
            value = graph.add(value, graph.constant(offset)) if offset else value
        elif operation == "constant":
            value = graph.constant(detail)
        elif isinstance(factor, Fraction) and operands[1] in multiples:
            scale, given = multiples[operands[1]]
            value = graph.scale(factor * scale, given)
        else:
            value = graph.emit(operation, *(moved[own] for own in operands), detail=detail)
        if index in program.names:
            graph.suggest_name(value, program.names[index])
        moved.append(value)
    inputs = [sources[name][0] for name in program.inputs]
    return graph.finish(inputs, [moved[index] for index in program.outputs])
