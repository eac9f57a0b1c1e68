"""Define anomalies of density and specific volume, and their means and moments across a layer.

An anomaly is the value less a reference number, or less the value for other water.
"""

from ..notation import Anomaly, Argument, Change, Moment, define, equals, function, helper, result
from ..notation.quantity import Quantity
from .arguments import (
    CT,
    SA,
    STATE,
    CT_ref,
    SA_ref,
    middle,
    p,
    p_deep,
    p_shallow,
    rho_ref,
    specvol_ref,
    thickness,
)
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

# What a model's pressure force needs of a layer whose salinity and temperature are uniform.

def _moments(name: str, value: Quantity, reference: Argument, example: float) -> None:
    anomaly = helper(
        "anomaly", value - reference, value.unit or "", f"{value.description} less {reference}",
        computed_as=Anomaly(value, reference, is_brief=True),
    )
    mean, first = (Moment(anomaly, order, p, middle, thickness) for order in (0, 1))
    function(
        name, (SA, CT, middle, thickness, reference),
        f"The mean and the first moment, across a layer, of {anomaly.description}",
        result("M0", mean, anomaly.unit or "", "the mean across the layer"),
        result("M1", first, anomaly.unit or "",
               "the first moment about the middle, over the squared thickness"),
        note="With no thickness, M0 is the anomaly in the middle and M1 is 0.",
        needs=NOT_GIBBS, example=(35, 10, 1000, 100, example), gives_way=True,
    )


_moments("rho_moments", rho, rho_ref, 1035)
_moments("specvol_moments", v, specvol_ref, 9.7e-4)
# fmt: on
