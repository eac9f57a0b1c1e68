"""What programs rely on. A line of data/public_surface.txt may be added, never changed or removed.

Run this file as a script to print the present surface.
"""

import doctest
import inspect
import re

import official
import pytest
from support import (
    DATA,
    MODULES,
    ROOT,
    VARIANTS,
    as_tuple,
    evaluated,
    module_of,
    pointwise_functions,
)

import seaeos
from seaeos import symbolic
from seaeos_gen.physics import COLUMN_ENTRIES

API_REFERENCE = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("api/*.md"))
LATER = ("precision", "sort", "at")


def _python(prefix, namespace):
    for name in namespace.__all__:
        function = getattr(namespace, name)
        if isinstance(function, type | float):
            yield f"{prefix}.{name}"
        elif callable(function):
            signature = inspect.signature(function)
            bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
            # An option that came after the first release has a line of its own.
            later = [p for p in bare if p.name in LATER and p.kind == p.KEYWORD_ONLY]
            yield f"{prefix}.{name}{inspect.Signature([p for p in bare if p not in later])}"
            yield from (f"{prefix}.{name}(..., {option})" for option in later)


def surface():
    yield from _python("seaeos", seaeos)
    for name in VARIANTS:
        yield from _python(f"seaeos.{name}", module_of(name))
    yield from _python("seaeos.symbolic", symbolic)
    # The C prototypes also fix the order of results, and the Fortran names, which are the same.
    for header in sorted((ROOT / "generated" / "c").glob("*.h")):
        for prototype in re.findall(r"^\w+ seaeos_\w+\([^;]*\)", header.read_text(), re.MULTILINE):
            if "_array(" not in prototype:
                yield " ".join(prototype.split())


def test_nothing_public_has_changed():
    recorded = set((DATA / "public_surface.txt").read_text().splitlines())
    assert recorded - set(surface()) == set(), "a released name or signature has changed"
    assert set(surface()) - recorded == set(), "record what has been added"


def test_every_function_is_documented_and_its_signature_is_one_line():
    for function in (getattr(seaeos, name) for name in official.FUNCTIONS):
        assert re.search(r"\[.+\]", function.__doc__), "units"
        if function.__name__ in COLUMN_ENTRIES:
            assert "Definition" in function.__doc__
            continue
        signature = f"{function.__name__}{inspect.signature(function)}"
        assert len(re.sub(rf", ({'|'.join(LATER)})=[^,)]+", "", signature)) <= 100
        assert "Definition" in function.__doc__ or function in (seaeos.gibbs, seaeos.gibbs_ice)
        assert "Valid for" in function.__doc__


def test_no_definition_is_a_bare_name():
    texts = [API_REFERENCE]
    texts += [function.__doc__ or "" for function in pointwise_functions().values()]
    lines = [line.strip() for text in texts for line in text.splitlines()]
    assert {"rho = 1 / v", "v_SA = ∂v/∂SA at constant CT and p"} <= set(lines)
    # The tables' own variables are as their files have them: y = CT.
    assert [line for line in lines if re.fullmatch(r"(?![xyz] )\w+ = \w+", line)] == []


@pytest.mark.parametrize("name", MODULES)
def test_the_examples_in_docstrings(name, backend):
    failed, attempted = doctest.testmod(module_of(name))
    assert (failed, attempted > 0) == (0, True)


def test_the_examples_in_the_api_reference():
    examples = re.findall(r"^For example, `(.+)` is (.+)\.$", API_REFERENCE, re.MULTILINE)
    assert len(examples) > 15
    for call, stated in examples:
        assert ", ".join(f"{v:.7g}" for v in as_tuple(evaluated(call, seaeos))) == stated


if __name__ == "__main__":
    print(*surface(), sep="\n")
