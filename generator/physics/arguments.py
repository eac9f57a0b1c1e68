"""The arguments of the functions.

Each `bottle` is from the official check casts: the first cast, at 808 dbar. The deep end of a layer
is the next bottle down.
"""

from ..notation import Argument, exact

# fmt: off
SA = Argument("SA", "g/kg", "Absolute Salinity", 34.694065760851444, (0, 42), scale=40)
SP = Argument("SP", "1", "Practical Salinity (PSS-78)", 34.522358000072806, (0, 42), scale=40)
SR = Argument("SR", "g/kg", "Reference Salinity", 34.68514571333945, (0, 42))
CT = Argument("CT", "degC", "Conservative Temperature", 5.320413588753413, (-3, 40), scale=40)
pt = Argument("pt", "degC", "potential temperature, referred to the surface", 5.3213701550028905,
              (-3, 40), scale=40)
t = Argument("t", "degC", "in-situ temperature (ITS-90)", 5.390199999999999, (-3, 40), scale=40)
p = Argument("p", "dbar", "sea pressure: absolute pressure less 10.1325 dbar", 808, (0, 10_000),
             scale=10_000)
depth = Argument("depth", "m", "depth, positive downward")
z = Argument("z", "m", "height, negative in the ocean", -801.8445227892698, (-10_000, 0),
             scale=10_000,
             limits=(-1e300, 5, "is negative in the ocean; for a depth, pass -depth"))
lat = Argument("lat", "degree", "latitude", 11, (-90, 90),
               limits=(-90, 90, "is beyond 90 degrees; is it swapped with the longitude?"))
lon = Argument("lon", "degree", "longitude", 142, (-180, 360))
Sstar = Argument("Sstar", "g/kg", "Preformed Salinity", 34.68202369671024, (0, 42))
SK = Argument("SK", "g/kg", "Knudsen Salinity, in parts per thousand", 34.522358000072806,
    (0.1, 42))
C = Argument("C", "mS cm-1", "conductivity", 33.75301063872081, (0, 70))
R = Argument("R", "1", "conductivity over that of standard seawater at 15 degC and 0 dbar",
             0.7865267893629307, (0, 1.6), scale=1)
Rt = Argument("Rt", "1", "conductivity over that of standard seawater in the same bath",
              0.9876994315872519, (0, 1.2))
t68 = Argument("t68", "degC", "temperature (IPTS-68)", t.bottle, (-3, 40))
pt0 = Argument("pt0", "degC", pt.description, pt.bottle, typical=pt)

# These three are also the names of quantities, so definitions call them given.h and so on.
h = Argument("h", "J kg-1", "specific enthalpy", 29089.754679466147)
rho = Argument("rho", "kg m-3", "in-situ density", 1030.965054340442)
entropy = Argument("entropy", "J kg-1 K-1", "specific entropy", 77.11567815062891)

saturation_fraction = Argument("saturation_fraction", "1",
                               "saturation fraction of dissolved air, 0 to 1", 0.5, (0, 1))
geo_strf_dyn_height = Argument("geo_strf_dyn_height", "m2 s-2",
                               "dynamic height anomaly, referred to 0 dbar", 0, (-50, 50),
                               default=0)
sea_surface_geopotential = Argument("sea_surface_geopotential", "m2 s-2",
                                    "geopotential at zero sea pressure", 0, (-20, 20), default=0)

# No function takes these.
P = Argument("P", "Pa", "pressure, as derivatives and integrals count it", per=p)
T = Argument("T", "degC", "the temperature that the variant's file is in: CT, or t for g", scale=40)
root_Rt = Argument("root_Rt", "1", "the square root of Rt", scale=exact("0.05"))
t_scaled = Argument("t_scaled", "1", "the function of temperature that a solubility is fitted in")
_share = Argument("share", "1", "an evenly spread number, for typical values", span=(0, 1))

p_ref = Argument("p_ref", "dbar", "reference sea pressure", 0, typical=_share * p)
SA_shallow = Argument("SA_shallow", "g/kg", "SA at the shallow end", SA.bottle, typical=SA)
SA_deep = Argument("SA_deep", "g/kg", "SA at the deep end", 34.70523685435276,
                   typical=SA + exact("0.1") * _share)
CT_shallow = Argument("CT_shallow", "degC", "CT at the shallow end", CT.bottle, typical=CT + _share)
CT_deep = Argument("CT_deep", "degC", "CT at the deep end", 4.8418804148384185, typical=CT)
p_shallow = Argument("p_shallow", "dbar", "sea pressure at the shallow end", p.bottle,
                     typical=_share * p)
p_deep = Argument("p_deep", "dbar", "sea pressure at the deep end", 909, typical=p + 10)
lat_shallow = Argument("lat_shallow", "degree", "latitude at the shallow end", 11, typical=lat)
lat_deep = Argument("lat_deep", "degree", "latitude at the deep end", 11, typical=lat)
SA_ref = Argument("SA_ref", "g/kg", "reference Absolute Salinity", span=(30, 37))
CT_ref = Argument("CT_ref", "degC", "reference Conservative Temperature", span=(0, 30))
geo_strf = Argument("geo_strf", "m2 s-2", "dynamic height anomaly", -16.990651102156075, (-40, 40))

# Two stations: the first official cast and the second. Their spans keep them apart.
geo_strf_first = Argument("geo_strf_first", "m2 s-2", "streamfunction", geo_strf.bottle, (-40, 40))
geo_strf_second = Argument("geo_strf_second", "m2 s-2", "streamfunction", -14.989830723325747,
                           (-40, 40))
lon_first = Argument("lon_first", "degree", "longitude", 142, (-180, 170))
lon_second = Argument("lon_second", "degree", "longitude", 183, (171, 179))
lat_first = Argument("lat_first", "degree", "latitude", 11, (-30, 89), limits=lat.limits)
lat_second = Argument("lat_second", "degree", "latitude", 9.5, (35, 90), limits=lat.limits)
p_first = Argument("p_first", "dbar", "sea pressure", p.bottle, p.span)
p_second = Argument("p_second", "dbar", "sea pressure", p.bottle, typical=p_first)
# fmt: on

STATE = (SA, CT, p)
IN_SITU = (SA, t, p)
ARGUMENTS = {value.name: value for value in list(vars().values()) if isinstance(value, Argument)}
