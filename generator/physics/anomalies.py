"""Density and specific volume, less a reference, that of other water, or at another pressure."""

from ..notation import Anomaly, Change, define, equals
from .arguments import CT, SA, STATE, CT_ref, SA_ref, p, p_deep, p_shallow, rho_ref, specvol_ref
from .density import rho, specvol_anom_standard, v
from .needs import NOT_GIBBS, SA_CT_P

# fmt: off
specvol_anom = define(
    "specvol_anom", (SA, CT, p, SA_ref, CT_ref), v - v.at(SA=SA_ref, CT=CT_ref), "m3 kg-1",
    "specific volume anomaly from water of SA_ref and CT_ref",
    computed_as=Change(v, start={"SA": SA_ref, "CT": CT_ref}, end={}),
    needs=SA_CT_P,
    evidence=equals(specvol_anom_standard - specvol_anom_standard.at(SA=SA_ref, CT=CT_ref)),
)
specvol_diff = define(
    "specvol_diff", (SA, CT, p_shallow, p_deep), v.at(p=p_deep) - v.at(p=p_shallow), "m3 kg-1",
    "specific volume at p_deep less that at p_shallow",
    computed_as=Change(v, start={"p": p_shallow}, end={"p": p_deep}),
    needs=SA_CT_P,
)
rho_anomaly = define(
    "rho_anomaly", (*STATE, rho_ref), rho - rho_ref, "kg m-3", "in-situ density less rho_ref",
    computed_as=Anomaly(rho, rho_ref), note="It keeps digits that subtracting would lose.",
    needs=NOT_GIBBS, evidence=equals(1 / v - rho_ref), in_single=True, example=(35, 10, 1000, 1035),
)
specvol_anomaly = define(
    "specvol_anomaly", (*STATE, specvol_ref), v - specvol_ref, "m3 kg-1",
    "specific volume less specvol_ref",
    computed_as=Anomaly(v, specvol_ref), note="It keeps digits that subtracting would lose.",
    needs=NOT_GIBBS, evidence=equals(1 / rho - specvol_ref), in_single=True,
)
# fmt: on
