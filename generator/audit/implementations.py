"""Wrap each kind of code under audit, so that all are called in the same way.

The call is `code(function, inputs)`, and it returns a list of arrays, one for each result.
"""

import importlib
import importlib.util
import sys
import tempfile
import uuid
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from .. import output
from ..derive.catalog import Function
from ..derive.columns import ColumnFunction
from ..emit.module import Module
from ..emit.targets.python import DISTRIBUTION, api_module, numpy_source
from ..pipeline import package_of
from ..symbolic.numeric import Array
from .inputs import with_look_up

Implementation = Callable[[Function, Mapping[str, Any]], list[Array]]
# The same for a column function, whose options go by name beside its arrays.
ColumnCode = Callable[[ColumnFunction, Mapping[str, Any]], list[Array]]


def _quietly() -> AbstractContextManager[Any]:
    """A context manager that silences a package's warnings about its inputs.

    The audit tries odd waters on purpose, so those warnings say nothing.
    """
    return warnings.catch_warnings(action="ignore", category=UserWarning)


def _adapted(find: Callable[[str], Callable[..., Any]], looks_up: bool) -> Implementation:
    """Make an Implementation from `find`, which gives the callable for a function's name.

    `looks_up` says whether the code looks up the atlas itself. If not, it is given the audit's own
    value from the atlas.
    """

    def call(function: Function, inputs: Mapping[str, Any]) -> list[Array]:
        with np.errstate(all="ignore"), _quietly():
            names = function.arguments if looks_up else function.inputs
            given = inputs if looks_up else with_look_up(function, dict(inputs))
            given = {**given} | {
                own.stands_for: own.as_passed(given[own.stands_for])
                for own in function.entry.parameters
            }
            values = find(function.name)(*(given[name] for name in names))
        return [np.asarray(value) for value in (values if len(function.results) > 1 else [values])]

    return call


def emitted_numpy(module: Module) -> Implementation:
    """Print the module's NumPy kernels afresh from the derivation, and make them callable."""
    namespace: dict[str, Any] = {}
    exec(numpy_source(module), namespace)
    return _adapted(namespace.__getitem__, looks_up=False)


class Stale(Exception):
    """Raised if the installed package was not generated from the current definitions."""


def _packaged(module: Module, api_name: str) -> Implementation:
    """Wrap the kernels of `api_name`, a module of a generated package, as an Implementation.

    They run on whichever back end the package has loaded. Raises Stale if they do not match
    `module`.
    """
    spec = importlib.util.find_spec(api_name)
    kernels = importlib.import_module(api_name)._KERNELS if spec else {}
    for function in (kernel.function for kernel in module.kernels):
        built = kernels.get(function.name)
        shape = built and (tuple(built.arguments), len(built.results))
        if shape != (
            tuple(own.name for own in function.parameters.values()),
            len(function.results),
        ):
            raise Stale(f"{api_name} lacks {function.name}, as it is now defined; run make")
        if module.is_single and not kernels[function.name].single_cost:
            raise Stale(f"{api_name} lacks {function.name} in single precision; run make")
    precision = "single" if module.is_single else "double"
    return _adapted(
        lambda name: lambda *values: kernels[name].call(values, precision=precision), looks_up=True
    )


def _packaged_columns(module: Module, api_name: str) -> ColumnCode:
    api = importlib.import_module(api_name)
    for column in module.columns:
        if not hasattr(api, column.name):
            raise Stale(f"{api_name} lacks {column.name}; run make")

    def call(column: ColumnFunction, given: Mapping[str, Any]) -> list[Array]:
        with _quietly():
            values = getattr(api, column.name)(**given)
        return list(values) if len(column.results) > 1 else [values]

    return call


class Unavailable(Exception):
    """Raised if this machine cannot run the C kernels. That is not a fault in the kernels."""


@contextmanager
def compiled(module: Module) -> Iterator[tuple[str, Implementation, Implementation, ColumnCode]]:
    """Load the module's compiled C code for the length of a `with` block.

    It gives a label for the C core, the kernels in double and in single precision, and the column
    functions. For a built-in module these are the installed ones, which its users run. Raises
    BadInput if they do not compile, or else Stale or Unavailable.
    """
    variant = module.derivation.variant
    with tempfile.TemporaryDirectory() as folder:
        if variant is None or variant.is_built_in:
            package, label = DISTRIBUTION, "installed C"
            api = f"{package}.{api_module(package, module)}"
        elif reason := output.why_cannot_compile():
            raise Unavailable(reason)
        else:
            package = _build_and_import(module, Path(folder))
            api, label = f"{package}._functions", "freshly compiled C"
        try:
            instruction_set = importlib.import_module(
                f"{package}._runtime.engine.backend"
            ).instruction_set
        except ImportError as error:
            raise Unavailable(error) from None
        if instruction_set is None:
            raise Unavailable("the C core is not in use")
        precisions = _packaged(module, api), _packaged(module.single, api)
        yield f"{label}, {instruction_set}", *precisions, _packaged_columns(module, api)


def _build_and_import(module: Module, folder: Path) -> str:
    output.write(folder, package_of(module, ["python"]), (), [module.name])
    # Under another name, so that it cannot be confused with an installed copy.
    alias = f"_audited_{uuid.uuid4().hex}"
    spec = importlib.util.spec_from_file_location(alias, folder / module.name / "__init__.py")
    assert spec and spec.loader
    sys.modules[alias] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[alias])
    return alias
