"""Import a user's Python module, and call its functions for the audit. Importing runs its code."""

import importlib
import importlib.util
import sys
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import reduce
from pathlib import Path
from typing import Any

import numpy as np

from ...derive.catalog import Function
from ...errors import BadInput, excerpt
from ...notation import Layers, Orders
from ...spec.document import suggest
from ...symbolic.numeric import Array, Points
from .calls import ForeignCall
from .results import Results


class CannotCall(Exception):
    """Raised if a call of the audited code fails. It holds the reason."""


@contextmanager
def _theirs_running() -> Iterator[None]:
    try:
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            # An imaginary part must not be dropped on the way to being compared.
            warnings.simplefilter("error", np.exceptions.ComplexWarning)
            yield
    except (Exception, SystemExit) as error:
        raise CannotCall(f"{type(error).__name__}: {error}") from None


class PythonCode:
    def __init__(self, target: str) -> None:
        is_file = target.endswith(".py")
        sys.path.append(str(Path(target).parent.resolve() if is_file else Path.cwd()))
        try:
            with _theirs_running():
                self.module = _from_file(target) if is_file else importlib.import_module(target)
        except CannotCall as error:
            raise BadInput(f"--against: cannot import {excerpt(target)}: {error}") from None
        finally:
            sys.path.pop()

    @property
    def names(self) -> list[str]:
        """The names of the module's public functions, less those imported from other packages."""
        package = self.module.__name__.partition(".")[0]
        values = {n: getattr(self.module, n, None) for n in dir(self.module) if n[0] != "_"}
        return [
            name
            for name, value in values.items()
            if callable(value) and not isinstance(value, type)
            if (getattr(value, "__module__", None) or package).partition(".")[0] == package
        ]

    def find(self, name: str) -> str | None:
        return name if callable(getattr(self.module, name, None)) else None

    def by_name(self, name: str, function: Function, inputs: Points) -> list[Results]:
        """Call the module's function `name`, which takes and returns the same as our `function`."""
        theirs, group = getattr(self.module, name), function.entry.group
        columns = [inputs[argument].copy() for argument in function.arguments]
        with _theirs_running():
            if isinstance(group, Orders):
                values = theirs(*function.entry.orders, *columns)
            elif isinstance(group, Layers):
                # Arguments pair up as a layer's two ends. An odd last one is for the whole layer.
                pairs = zip(columns[::2], columns[1::2], strict=False)
                values = theirs(*map(np.stack, pairs), *columns[len(columns) // 2 * 2 :])
            else:
                values = _on_columns(theirs, columns, {})
            rows = np.asarray(values, dtype=float).reshape(len(function.results), len(columns[0]))
        return [Results(function, n, inputs, row) for n, row in enumerate(rows)]

    def by_call(self, call: ForeignCall, inputs: Points) -> list[Results]:
        try:
            theirs: Any = reduce(getattr, call.name.split("."), self.module)
        except AttributeError:
            hint = suggest(call.name, self.names)
            raise call.error(f"the module has no {call.name}; {hint}") from None
        if call.received:
            raise call.error("a Python function returns its results, so name them before an =")
        columns = [call.value_of(argument, inputs) for argument in call.arguments]
        keywords = {name: call.value_of(value, inputs) for name, value in call.keywords}
        with _theirs_running():
            values = np.asarray(_on_columns(theirs, columns, keywords), dtype=float)
            rows = values.reshape(len(call.returned), len(next(iter(inputs.values()))))
        return call.as_results(inputs, list(rows), {})


def _from_file(path: str) -> Any:
    spec = importlib.util.spec_from_file_location("_audited_module", path)
    assert spec and spec.loader
    sys.modules[spec.name] = loaded = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(loaded)
    return loaded


def _on_columns(
    theirs: Callable[..., Any], columns: Sequence[Array], keywords: Mapping[str, Array]
) -> Any:
    try:
        return theirs(*columns, **keywords)
    except (TypeError, ValueError):  # It may take only scalars.
        rows = np.transpose([*columns, *keywords.values()]).tolist()
        count = len(columns)
        return np.transpose(
            [theirs(*row[:count], **dict(zip(keywords, row[count:], strict=True))) for row in rows]
        )
