"""Write a variant file on a built-in base, and evaluate its functions."""

from support import funnel

from seaeos_gen import pipeline
from seaeos_gen.audit.implementations import emitted_numpy
from seaeos_gen.spec.loader import find

SA, CT, p = funnel(30)


def variant_file(folder, text, base="roquet55", name="mine"):
    path = folder / f"{name}.toml"
    path.write_text(f'format = 1\nname = "{name}"\nbase = "{base}"\n{text}', "utf-8")
    return path


def results_of(path, name, vertical=p, salinity=SA, temperature=CT):
    module = pipeline.build_module(find(str(path)), [name])
    function = module.kernels[0].function
    state = dict(zip(function.arguments, (salinity, temperature, vertical), strict=True))
    return emitted_numpy(module)(function, state)
