"""The arguments of the functions, each with its unit and the values that it usually takes."""

from ..notation import Argument, Limit, highest, lowest, pure
from ..symbolic.operations import smaller

# fmt: off
SA = Argument("SA", "g/kg", "Absolute Salinity", (0, 42), scale=40)
SP = Argument("SP", "1", "Practical Salinity (PSS-78)", (0, 42), scale=40)
SR = Argument("SR", "g/kg", "Reference Salinity", (0, 42))
CT = Argument("CT", "degC", "Conservative Temperature", (-3, 40), scale=40)
pt = Argument("pt", "degC", "potential temperature, referred to the surface", (-3, 40), scale=40)
t = Argument("t", "degC", "in-situ temperature (ITS-90)", (-3, 40), scale=40)
p = Argument("p", "dbar", "sea pressure: absolute pressure less 10.1325 dbar", (0, 10_000),
             scale=10_000)
depth = Argument("depth", "m", "depth, positive downward", (0, 10_000))
z = Argument("z", "m", "height, negative in the ocean", (-10_000, 0),
             scale=10_000)
lat = Argument("lat", "degree", "latitude", (-90, 90))
lon = Argument("lon", "degree", "longitude", (-180, 360))
Sstar = Argument("Sstar", "g/kg", "Preformed Salinity", (0, 42))
SK = Argument("SK", "g/kg", "Knudsen Salinity, in parts per thousand", (0.1, 42))
C = Argument("C", "mS cm-1", "conductivity", (0, 70))
R = Argument("R", "1", "conductivity over that of standard seawater at 15 degC and 0 dbar",
             (0, 1.6), scale=1)
Rt = Argument("Rt", "1", "conductivity over that of standard seawater in the same bath", (0, 1.2))
t68 = Argument("t68", "degC", "temperature (IPTS-68)", (-3, 40))
t48 = Argument("t48", "degC", "temperature (IPTS-48)", (-3, 40))
pt0 = Argument("pt0", "degC", pt.description, typical=pt)
pw = Argument("pw", "dbar", "sea pressure of the pure water", typical=p)
Absolute_Pressure = Argument("Absolute_Pressure", "Pa", "absolute pressure", (0, 1e8))

# These are also the names of quantities, so definitions call them given.h and so on.
h = Argument("h", "J kg-1", "specific enthalpy")
rho = Argument("rho", "kg m-3", "in-situ density")
entropy = Argument("entropy", "J kg-1 K-1", "specific entropy")
sigma0 = Argument("sigma0", "kg m-3", "potential density anomaly at 0 dbar")
sigma1 = Argument("sigma1", "kg m-3", "potential density anomaly at 1000 dbar")
sigma2 = Argument("sigma2", "kg m-3", "potential density anomaly at 2000 dbar")
spiciness0 = Argument("spiciness0", "kg m-3", "spiciness at 0 dbar")
spiciness1 = Argument("spiciness1", "kg m-3", "spiciness at 1000 dbar")
spiciness2 = Argument("spiciness2", "kg m-3", "spiciness at 2000 dbar")
rho_ice = Argument("rho_ice", "kg m-3", "density of ice")
specvol_ice = Argument("specvol_ice", "m3 kg-1", "specific volume of ice")

# Ice, and its mixtures with seawater.
t_Ih = Argument("t_Ih", "degC", "in-situ temperature of the ice", (-273.15, 0))
t_seaice = Argument("t_seaice", "degC", "in-situ temperature of the sea ice", (-12, 0))
pt0_ice = Argument("pt0_ice", "degC", "potential temperature of ice", (-270, 0), scale=40)
pot_enthalpy_ice = Argument("pot_enthalpy_ice", "J kg-1", "potential enthalpy of ice",
                            scale=100_000)
SA_seaice = Argument("SA_seaice", "g/kg", "Absolute Salinity of the sea ice, once melted", (0, 15))
w_Ih = Argument("w_Ih", "1", "mass fraction of ice, 0 to 1", (0, 0.9))
w_seaice = Argument("w_seaice", "1", "mass fraction of sea ice, 0 to 1", (0, 1))
SA_bulk = Argument("SA_bulk", "g/kg", "Absolute Salinity of seawater and ice together", (0, 120))
h_bulk = Argument("h_bulk", "J kg-1", "specific enthalpy of seawater and ice together")
h_pot_bulk = Argument("h_pot_bulk", "J kg-1", "potential enthalpy of seawater and ice together")

saturation_fraction = Argument("saturation_fraction", "1",
                               "saturation fraction of dissolved air, 0 to 1", (0, 1))
geo_strf_dyn_height = Argument("geo_strf_dyn_height", "m2 s-2",
                               "dynamic height anomaly, referred to 0 dbar", (-50, 50),
                               default=0)
sea_surface_geopotential = Argument("sea_surface_geopotential", "m2 s-2",
                                    "geopotential at zero sea pressure", (-20, 20), default=0)

# No function takes these.
P = Argument("P", "Pa", "pressure, as derivatives and integrals count it", per=p)
T = Argument("T", "degC", "the temperature that the variant's file is in: CT, or t for g", scale=40)
root_Rt = Argument("root_Rt", "1", "the square root of Rt", scale=pure("0.05"))
t_scaled = Argument("t_scaled", "1", "the function of temperature that a solubility is fitted in")
kelvin = Argument("kelvin", "K", "absolute temperature", scale=5)
w = Argument("w", "1", "the mass fraction of ice that is solved for", scale=1)
p_osmotic = Argument("p_osmotic", "dbar", "osmotic pressure", span=(0, 350), scale=300)
share = Argument("share", "1", "an evenly spread number, for typical values", span=(0, 1))

p_ref = Argument("p_ref", "dbar", "reference sea pressure", typical=share * p)
SA_shallow = Argument("SA_shallow", "g/kg", "SA at the shallow end", typical=SA)
SA_deep = Argument("SA_deep", "g/kg", "SA at the deep end", typical=SA + pure("0.1") * share)
CT_shallow = Argument("CT_shallow", "degC", "CT at the shallow end", typical=CT + share)
CT_deep = Argument("CT_deep", "degC", "CT at the deep end", typical=CT)
t_shallow = Argument("t_shallow", "degC", "t at the shallow end", typical=t + share)
t_deep = Argument("t_deep", "degC", "t at the deep end", typical=t)
least_N2 = Argument("least_N2", "s-2", "the least N2 that a layer may have", (0, 1e-6))
p_shallow = Argument("p_shallow", "dbar", "sea pressure at the shallow end", typical=share * p)
p_deep = Argument("p_deep", "dbar", "sea pressure at the deep end", typical=p + 10)
lat_shallow = Argument("lat_shallow", "degree", "latitude at the shallow end", typical=lat)
lat_deep = Argument("lat_deep", "degree", "latitude at the deep end",
                    typical=lat * (1 - share / 10))
# A variant claims nothing of a reference water outside its own range.
SA_ref = Argument("SA_ref", "g/kg", "reference Absolute Salinity", (30, 37),
                  typical=lowest(SA) + share * (highest(SA) - lowest(SA)))
CT_ref = Argument("CT_ref", "degC", "reference Conservative Temperature", (0, 30),
                  typical=lowest(CT) + share**2 * (highest(CT) - lowest(CT)))
rho_ref = Argument("rho_ref", "kg m-3", "reference density", (1000, 1040))
specvol_ref = Argument("specvol_ref", "m3 kg-1", "reference specific volume", (9.6e-4, 1e-3))
# A layer within the variant's range. A model's may have no thickness.
middle = Argument("middle", "dbar", "the middle of the layer, along the vertical", like=p,
                  typical=p)
thickness = Argument("thickness", "dbar", "the thickness of the layer", like=p,
                     typical=2 * share * smaller(p - lowest(p), highest(p) - p))
geo_strf = Argument("geo_strf", "m2 s-2", "dynamic height anomaly", (-40, 40))

# Two stations. Their spans keep them apart.
geo_strf_first = Argument("geo_strf_first", "m2 s-2", "streamfunction", (-40, 40))
geo_strf_second = Argument("geo_strf_second", "m2 s-2", "streamfunction", (-40, 40))
lon_first = Argument("lon_first", "degree", "longitude", (-180, 170))
lon_second = Argument("lon_second", "degree", "longitude", (171, 179))
lat_first = Argument("lat_first", "degree", "latitude", (-30, 89))
lat_second = Argument("lat_second", "degree", "latitude", (35, 90))
p_first = Argument("p_first", "dbar", "sea pressure", p.span)
p_second = Argument("p_second", "dbar", "sea pressure", typical=share * p_first)
# fmt: on

LEVELS = {"shallow": "shallow end", "deep": "deep end", "ref": "reference level"}
STATE = (SA, CT, p)
IN_SITU = (SA, t, p)
ARGUMENTS = {value.name: value for value in list(vars().values()) if isinstance(value, Argument)}
# The ends of a layer and the reference level, in a model's own variables.
ARGUMENTS |= {
    name: Argument(name, own.unit, f"{own.name} at the {place}", own.span)
    for own, ends in ((SP, 2), (pt, 2), (depth, 3))
    for ending, place in list(LEVELS.items())[:ends]
    for name in [f"{own.name}_{ending}"]
}

# Beyond these, a value is no water or ice, but a fill value, another unit or another variable. They
# are far outside every range, since a sensor may drift and a model may overshoot.
_SWAPPED = "is beyond 90 degrees; is it a fill value, or swapped with the longitude?"
PRESSURES = Limit(
    -20, 15_000, "is negative; for a height z, pass p_from_z(z, lat), and mask any fill value"
)
_LIMITS = {
    "SA SP SR Sstar SK SA_seaice SA_bulk": Limit(-5, 150),
    "CT pt pt0 t": Limit(-50, 90),
    "t68 t48": Limit(-200, 200),
    "t_Ih t_seaice pt0_ice": Limit(-274, 90),
    "p pw": PRESSURES,
    "middle": Limit(-20, 15_000, "is positive in the ocean; for a height z, pass -z"),
    "thickness": Limit(-15_000, 15_000),
    "Absolute_Pressure": Limit(-1, 3e8),
    "depth": Limit(-20, 15_000, "is positive in the ocean; for a height z, pass -z"),
    "z": Limit(-15_000, 5, above="is negative in the ocean; for a depth, pass -depth"),
    "lat": Limit(-90, 90, _SWAPPED, _SWAPPED),
    "lon": Limit(-900, 900),
    "C": Limit(-5, 400),
    "R Rt": Limit(-0.5, 8),
    "rho": Limit(800, 1500),
    "rho_ice": Limit(800, 1100),
    "rho_ref": Limit(-1, 1500),
    "specvol_ice": Limit(9e-4, 1.25e-3),
    "specvol_ref": Limit(-1e-3, 2e-3),
    "sigma0 sigma1 sigma2 spiciness0 spiciness1 spiciness2": Limit(-90, 200),
    "h": Limit(-2e5, 8e5),
    "h_bulk h_pot_bulk": Limit(-8e5, 8e5),
    "pot_enthalpy_ice": Limit(-8e5, -1e5),
    "entropy": Limit(-900, 1500),
    "w_Ih w_seaice saturation_fraction": Limit(-0.5, 1.5),
    "geo_strf geo_strf_dyn_height": Limit(-5000, 5000),
    "sea_surface_geopotential": Limit(-900, 900),
}
_PLACES = (*LEVELS, "first", "second")
for _names, _limit in _LIMITS.items():
    for _name in _names.split():
        # The same holds at the ends of a layer, unless those are listed later.
        for _own in {_name, *(f"{_name}_{end}" for end in _PLACES)} & ARGUMENTS.keys():
            ARGUMENTS[_own].limits = _limit
