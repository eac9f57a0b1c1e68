"""Write the type stubs of a module's public functions. The module has plain one-line signatures."""

from dataclasses import dataclass, field

from ..notation import Layers, Orders
from .environment import render
from .kernel import LoweredKernel
from .module import Module


@dataclass(frozen=True)
class _Signature:
    """The parameters of one public Python function, as the template for stubs needs them.

    arrays: the arguments that broadcast, and whether each has a default.
    first: the position of the first that is a physical quantity.
    options: what follows them, before `out` and `dtype`.
    """

    name: str
    kernel: LoweredKernel
    arrays: dict[str, bool]
    first: int = 0
    optional: str = ""
    options: list[str] = field(default_factory=list)
    takes_scalars: bool = True


def _signature(kernel: LoweredKernel) -> _Signature:
    name, group = kernel.function.public_name, kernel.function.entry.group
    arrays = {name: argument.default is not None for name, argument in kernel.arguments.items()}
    if isinstance(group, Orders):
        by = kernel.function.orders_by
        return _Signature(name, kernel, dict.fromkeys(by, False) | arrays, len(by))
    if isinstance(group, Layers):
        names = kernel.derivation.catalog.names
        arrays = {names[argument.name]: False for argument in group.arguments}
        arrays |= {names[group.optional.name]: True} if group.optional else {}
        optional = group.optional.name if group.optional and group.default is None else ""
        options = ["axis: int = ...", "*", "sort: bool = ..."]
        options += ["at: str = ..."] * group.is_midway + ["dim: str | None = ..."]
        return _Signature(name, kernel, arrays, 0, optional, options, takes_scalars=False)
    return _Signature(name, kernel, arrays)


def stub(module: Module) -> str:
    kernels = {k.function.public_name: k for k in module.kernels if not k.function.is_private}
    signatures = list(map(_signature, kernels.values()))
    types = {"Plain", "Values"} if kernels else {"Values"}
    for signature in signatures:
        kernel = signature.kernel
        types |= {"Array"} if kernel.is_condition else {"Doubles", "Precision"}
        types |= {"Out" if len(kernel.result_names) == 1 else "Outs"}
        types |= {"Number"} if signature.takes_scalars else set()
    return render("python/stub.pyi.j2", module=module, functions=signatures, types=sorted(types))
