"""The arguments of the functions.

Each `bottle` is from the official check casts: the first cast, at 808 dbar. The deep end of a layer
is the next bottle down. Those of ice are from the first Arctic cast, at the same pressure.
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
depth = Argument("depth", "m", "depth, positive downward", 801.8445227892698, (0, 10_000),
                 limits=(-20, 1e300, "is positive in the ocean; for a height z, pass -z"))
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
t48 = Argument("t48", "degC", "temperature (IPTS-48)", t.bottle, (-3, 40))
pt0 = Argument("pt0", "degC", pt.description, pt.bottle, typical=pt)
pw = Argument("pw", "dbar", "sea pressure of the pure water", p.bottle, typical=p)
Absolute_Pressure = Argument("Absolute_Pressure", "Pa", "absolute pressure", 8_181_325, (0, 1e8))

# These are also the names of quantities, so definitions call them given.h and so on.
h = Argument("h", "J kg-1", "specific enthalpy", 29089.754679466147)
rho = Argument("rho", "kg m-3", "in-situ density", 1030.965054340442)
entropy = Argument("entropy", "J kg-1 K-1", "specific entropy", 77.11567815062891)
sigma0 = Argument("sigma0", "kg m-3", "potential density anomaly at 0 dbar", 27.266503019656056)
sigma1 = Argument("sigma1", "kg m-3", "potential density anomaly at 1000 dbar", 31.834080537067393)
sigma2 = Argument("sigma2", "kg m-3", "potential density anomaly at 2000 dbar", 36.29981892457408)
spiciness0 = Argument("spiciness0", "kg m-3", "spiciness at 0 dbar", 0.1865142014742247)
spiciness1 = Argument("spiciness1", "kg m-3", "spiciness at 1000 dbar", 0.34926817046076053)
spiciness2 = Argument("spiciness2", "kg m-3", "spiciness at 2000 dbar", 0.5062973850289012)
rho_ice = Argument("rho_ice", "kg m-3", "density of ice", 918.0264072839477)
specvol_ice = Argument("specvol_ice", "m3 kg-1", "specific volume of ice", 0.0010892932840119245)

# Ice, and its mixtures with seawater.
t_Ih = Argument("t_Ih", "degC", "in-situ temperature of the ice", -2.9971164571014506, (-273.15, 0))
t_seaice = Argument("t_seaice", "degC", "in-situ temperature of the sea ice", t_Ih.bottle,
                    (-12, 0))
pt0_ice = Argument("pt0_ice", "degC", "potential temperature of ice", -3.1779060037444093,
                   (-270, 0), scale=40)
pot_enthalpy_ice = Argument("pot_enthalpy_ice", "J kg-1", "potential enthalpy of ice",
                            -339986.03225627897, scale=100_000)
SA_seaice = Argument("SA_seaice", "g/kg", "Absolute Salinity of the sea ice, once melted",
                     3.997826490988965, (0, 15))
w_Ih = Argument("w_Ih", "1", "mass fraction of ice, 0 to 1", 0.03405912426384071, (0, 0.9))
w_seaice = Argument("w_seaice", "1", "mass fraction of sea ice, 0 to 1", w_Ih.bottle, (0, 1))
SA_bulk = Argument("SA_bulk", "g/kg", "Absolute Salinity of seawater and ice together",
                   33.84159332855278, (0, 120))
h_bulk = Argument("h_bulk", "J kg-1", "specific enthalpy of seawater and ice together",
                  -3074.1345879058044)
h_pot_bulk = Argument("h_pot_bulk", "J kg-1", "potential enthalpy of seawater and ice together",
                      -10787.306770609435)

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
kelvin = Argument("kelvin", "K", "absolute temperature", scale=5)
w = Argument("w", "1", "the mass fraction of ice that is solved for", scale=1)
p_osmotic = Argument("p_osmotic", "dbar", "osmotic pressure", span=(0, 350), scale=300)
share = Argument("share", "1", "an evenly spread number, for typical values", span=(0, 1))

p_ref = Argument("p_ref", "dbar", "reference sea pressure", 0, typical=share * p)
SA_shallow = Argument("SA_shallow", "g/kg", "SA at the shallow end", SA.bottle, typical=SA)
SA_deep = Argument("SA_deep", "g/kg", "SA at the deep end", 34.70523685435276,
                   typical=SA + exact("0.1") * share)
CT_shallow = Argument("CT_shallow", "degC", "CT at the shallow end", CT.bottle, typical=CT + share)
CT_deep = Argument("CT_deep", "degC", "CT at the deep end", 4.8418804148384185, typical=CT)
p_shallow = Argument("p_shallow", "dbar", "sea pressure at the shallow end", p.bottle,
                     typical=share * p)
p_deep = Argument("p_deep", "dbar", "sea pressure at the deep end", 909, typical=p + 10)
lat_shallow = Argument("lat_shallow", "degree", "latitude at the shallow end", 11, typical=lat)
lat_deep = Argument("lat_deep", "degree", "latitude at the deep end", 11, typical=lat)
SA_ref = Argument("SA_ref", "g/kg", "reference Absolute Salinity", 30, (30, 37))
CT_ref = Argument("CT_ref", "degC", "reference Conservative Temperature", 5, (0, 30))
rho_ref = Argument("rho_ref", "kg m-3", "reference density", 1035, (1000, 1040))
specvol_ref = Argument("specvol_ref", "m3 kg-1", "reference specific volume", 1 / 1035,
                       (9.6e-4, 1e-3))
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
# Where the official values of melting, and those of ice, are quoted.
ARCTIC = {"SA": 35.034849625513104, "CT": 0.162710297750831}
IN_ICE = {"t": -2.9971164571014506}
ARGUMENTS = {value.name: value for value in list(vars().values()) if isinstance(value, Argument)}
