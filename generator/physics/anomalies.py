"""Specific volume, less that of other water or at another pressure."""

from ..notation import Change, define, official
from .arguments import CT, SA, CT_ref, SA_ref, p, p_deep, p_shallow
from .density import v
from .needs import SA_CT_P

# fmt: off
specvol_anom = define(
    "specvol_anom", (SA, CT, p, SA_ref, CT_ref), v - v.at(SA=SA_ref, CT=CT_ref), "m3 kg-1",
    "specific volume anomaly from water of SA_ref and CT_ref",
    computed_as=Change(v, start={"SA": SA_ref, "CT": CT_ref}, end={}),
    needs=SA_CT_P, manual="section 3.7", evidence=official("specvol_anom", "-3.41819064e-6"),
)
specvol_diff = define(
    "specvol_diff", (SA, CT, p_shallow, p_deep), v.at(p=p_deep) - v.at(p=p_shallow), "m3 kg-1",
    "specific volume at p_deep less that at p_shallow",
    computed_as=Change(v, start={"p": p_shallow}, end={"p": p_deep}),
    needs=SA_CT_P, evidence=official("specvol_diff", "-4.26692310e-8", p_deep=818),
)
# fmt: on
