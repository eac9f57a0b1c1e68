"""A Python package: its functions, their NumPy and vector C kernels, and a copy of runtime/."""

import hashlib
from collections.abc import Sequence

from ...errors import BadInput
from ...physics.constants import PUBLIC_CONSTANTS
from ...physics.geostrophy import BUILT_ON_THEM
from ...physics.gsw_modules import GSW_MODULES, ONLY_IN_SUBMODULE
from ...physics.needs import GEOSTROPHY, GIBBS
from ...symbolic.elementary import elementary_operations
from ..environment import RUNTIME, render
from ..module import Module
from ..printer import ARITHMETIC, LIBRARY_CALLS, Printer
from ..stubs import stub
from . import c
from .record import Files, Target

DISTRIBUTION = "seaeos"
# NumPy 1 allows a ufunc no more, and the core marks its float32 inputs with the bits of an int.
_MOST_OPERANDS = 32
# The atlas and the scans down a column, by the stems of their files.
_ONLY_IN_DISTRIBUTION = frozenset(
    {*BUILT_ON_THEM, "_atlas", "_columns", "_integrals", "_scan_rules", "_scans"}
    | {"columns", "curve", "lattice", "scan_method", "scans"}
)

NUMPY = Printer(
    "NumPy",
    {
        **ARITHMETIC,
        **LIBRARY_CALLS,
        "nearest": "round({0})",
        "both": "({0} & {1})",
        "where": "where({0}, {1}, {2})",
        "valid": "where({0}, {1}, nan)",
    },
    # The linter refuses the first three.
    reserved="I O l np",
    has_runtime=True,
)
VECTOR_C = Printer(
    "vector C",
    c.PATTERNS
    | {
        "sqrt": "vsqrt({0})",
        "abs": "magnitude({0})",
        "at_most": "at_most({0}, {1})",
        "below": "below({0}, {1})",
        "nearest": "nearest({0})",
        "where": "pick({0}, {1}, {2})",
        "valid": "pick({0}, {1}, splat(NAN))",
        "minus_infinity": "splat(-HUGE_VAL)",
    },
    reserved=f"{c.RESERVED} as_number fixed in level load mask out store vec",
    tests=("!all_of({0})", "any_of({0})"),
    has_runtime=True,
    literal="splat({0})",
    negative_literal="splat({0})",
    fused={
        ("add", 0): "madd({0}, {1}, {2})",
        ("add", 1): "madd({0}, {1}, {2})",
        ("subtract", 0): "msub({0}, {1}, {2})",
        ("subtract", 1): "nmadd({0}, {1}, {2})",
    },
)


def numpy_source(module: Module) -> str:
    """Its functions have their Array API names, so that the runtime can swap in a library's."""
    names = {"abs": "abs", "sqrt": "sqrt", "where": "where"}
    names = {name: own for name, own in names.items() if name in module.operations}
    if "nearest" in module.operations:
        names["round"] = "rint"
    if "valid" in module.operations:
        names |= {"nan": "nan", "where": "where"}
    for code, record in elementary_operations().items():
        names |= record.numpy_names if code in module.operations else {}
    return render("python/numpy.py.j2", module=module, code=module.printed(NUMPY), names=names)


def _operand_limits(modules: Sequence[Module]) -> dict[str, int]:
    """The core's buffers are sized for the largest kernel."""
    functions = [kernel.function for module in modules for kernel in module.kernels]
    for function in functions:
        if len(function.arguments) + len(function.results) > _MOST_OPERANDS:
            raise BadInput(f"{function.name} has over {_MOST_OPERANDS} arguments and results")
    return {
        "most_inputs": max((len(function.inputs) for function in functions), default=1),
        "most_outputs": max((len(function.results) for function in functions), default=1),
    }


def _files(package: str, modules: Sequence[Module]) -> Files:
    files = {
        path.relative_to(RUNTIME).as_posix(): path.read_text(encoding="utf-8")
        for pattern in ("*.py", "_numpy/*.py", "_csrc/*.[ch]")
        for path in sorted(RUNTIME.glob(pattern))
        if package == DISTRIBUTION or path.stem not in _ONLY_IN_DISTRIBUTION
    }
    for module in modules:
        if module.public:
            files[f"{api_module(package, module)}.pyi"] = stub(module)
        files |= {
            f"{api_module(package, module)}.py": render("python/api.py.j2", module=module),
            f"_numpy/{module.name}.py": numpy_source(module),
            f"_csrc/kernels_{module.name}.c": render(
                "python/kernels.c.j2", module=module, code=module.printed(VECTOR_C)
            ),
        }
    sources = "".join(text for path, text in sorted(files.items()) if path.startswith("_csrc/"))
    context = {
        "package": package,
        "modules": modules,
        "fingerprint": hashlib.sha256(sources.encode()).hexdigest()[:32],
    }
    files["_csrc/contents.h"] = render(
        "python/contents.h.j2", **context, **_operand_limits(modules)
    )
    files["_contents.py"] = render("python/contents.py.j2", **context)
    gsw_modules = GSW_MODULES if package == DISTRIBUTION else {}
    files["__init__.py"] = render(
        "python/init.py.j2",
        exports=exports(package, modules),
        submodules=[m.name for m in modules if api_module(package, m) == m.name]
        + list(gsw_modules),
        constants=PUBLIC_CONSTANTS if package == DISTRIBUTION else {},
        **context,
    )
    for name, names in gsw_modules.items():
        own = ONLY_IN_SUBMODULE.get(name, {})
        files[f"{name}.py"] = render("python/submodule.py.j2", name=name, names=names, own=own)
    files["py.typed"] = ""
    if package != DISTRIBUTION:
        for name in ("pyproject.toml", "setup.py"):
            files[name] = render(f"python/{name}.j2", **context)
    return {f"{package}/{path}": text for path, text in files.items()}


def api_module(package: str, module: Module) -> str:
    if package != DISTRIBUTION:
        return "_functions"
    return module.name if module.derivation.variant else f"_{module.name}"


def exports(package: str, modules: Sequence[Module]) -> dict[str, tuple[str, str]]:
    """Each name at the package's top level, with the module and the name it comes from.

    In seaeos they are gsw's: the family is poly75's, and exact's has the ending _CT_exact.
    """
    found: dict[str, tuple[str, str]] = {}
    for module in modules:
        if module.derivation.catalog.home is GEOSTROPHY:
            found |= {name: (own, name) for own, names in BUILT_ON_THEM.items() for name in names}
        source = api_module(package, module)
        for name, function in module.public.items():
            entry = function.entry
            if package != DISTRIBUTION or module.name == "poly75" or not module.derivation.variant:
                found[name] = (source, name)
            elif module.name == "exact" and name not in entry.aliases:
                own = name if entry.needs is GIBBS else entry.exact_name or f"{name}_CT_exact"
                found[own] = (source, name)
    return dict(sorted(found.items(), key=lambda item: (item[1], item[0])))


TARGET = Target("python", [NUMPY, VECTOR_C], _files, c.COMMENTS)
