"""The values of `needs=`, which say which variants have a function.

For a function that belongs to no variant, the value is a Subject: the module that it is in.

A function that models have too is written in SA, CT and p, and takes each model's own names.
"""

from ..notation import Needs, Subject, unless

ANY_VARIANT = Needs(lambda state, is_gibbs: True, "poly75")
# In-situ temperature changes along an adiabat, and depth is no pressure.
ADIABATS = Needs(lambda state, is_gibbs: state[1] != "t" and state[2] == "p", "poly75")
SA_CT_P = Needs(lambda state, is_gibbs: state == ("SA", "CT", "p"), "poly75")
IN_SITU_TABLE = Needs(lambda state, is_gibbs: state[1] == "t", "poly75")
ISOTHERMS = Needs(lambda state, is_gibbs: state[1:] == ("t", "p"), "poly75")
NOT_GIBBS = Needs(lambda state, is_gibbs: not is_gibbs, "poly75")
GIBBS = Needs(lambda state, is_gibbs: is_gibbs, "exact")


def _why_no_parcels(state: tuple[str, ...]) -> str:
    if state[1] == "t":
        return "its temperature is in situ, which a parcel does not keep as it moves up or down"
    return "" if all(state) else "it does not take a salinity, a temperature and a vertical"


def _why_no_pressure(state: tuple[str, ...]) -> str:
    in_depth = "its vertical is depth, and this function is defined at or between pressures"
    return _why_no_parcels(state) or (in_depth if state[2] == "depth" else "")


# STRATIFIED needs a temperature that a parcel keeps. HYDROSTATIC also needs pressure, not depth.
STRATIFIED = unless(_why_no_parcels, "poly75", first_for=SA_CT_P)
HYDROSTATIC = unless(_why_no_pressure, "poly75", first_for=SA_CT_P)

COMMON = Subject(
    "common",
    "Scales, height, rotation, gravity, the freezing polynomial and the funnel, after TEOS-10.",
)
ICE = Subject("ice", "Ice Ih, from its Gibbs function (IAPWS-06).")
FREEZING = Subject(
    "freezing",
    "The freezing point and latent heats, from the Gibbs functions of seawater and ice (TEOS-10).",
)
MELTING = Subject("melting", "Ice and sea ice that melt into seawater (TEOS-10).")
FRAZIL = Subject("frazil", "Seawater in equilibrium with crystals of ice (TEOS-10).")
ISOPYCNALS = Subject("isopycnals", "Slopes and gradients along surfaces of density (TEOS-10).")
SALINITY = Subject("salinity", "Salinity from conductivity and from position, after TEOS-10.")
SPICINESS = Subject("spiciness", "Spiciness, after McDougall and Krzysik (2015).")
GASES = Subject("gases", "The solubility of gases in seawater.")
GEOSTROPHY = Subject(
    "geostrophy",
    "Interpolation, sections, and the streamfunctions of the 75-term expression alone.",
)
SUBJECTS = {
    subject.name: subject
    for subject in (
        *(COMMON, SALINITY, SPICINESS, ISOPYCNALS, GASES),
        *(ICE, FREEZING, MELTING, FRAZIL, GEOSTROPHY),
    )
}
