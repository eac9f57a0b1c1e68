"""What gsw gives for one of seaeos's kernels, at one point."""

import gsw
import numpy as np
import plain_casts

from seaeos_gen.derive.top_level import top_level_name
from seaeos_gen.notation import Layers


def _CT_ratio(SA, next_SA, CT, next_CT, p, next_p, p_ref):
    middle = (p + next_p) / 2
    ratios = gsw.alpha_on_beta((SA + next_SA) / 2, (CT + next_CT) / 2, [middle, p_ref])
    local, referred = ratios * (next_CT - CT) - (next_SA - SA)
    return local / referred, middle


def _Turner(*ends):
    """gsw takes every layer to run downward, so it is given one from the bottom up turned over."""
    pairs = np.reshape(ends, (3, 2))
    is_bottom_up = pairs[2, 1] < pairs[2, 0] and pairs[2, 0] > 0 and pairs[2].mean() > -1
    return gsw.Turner_Rsubrho(*(pairs[:, ::-1] if is_bottom_up else pairs))


def _moments(function, SA, CT, middle, thickness, reference):
    nodes, weights = np.polynomial.legendre.leggauss(12)
    values = weights / 2 * (function(SA, CT, middle + thickness * nodes / 2) - reference)
    return values.sum(), values @ nodes / 2


# What gsw has in another form, or has only the parts of.
_BY_HAND = {
    "rho_moments": lambda *v: _moments(gsw.rho, *v),
    "specvol_moments": lambda *v: _moments(gsw.specvol, *v),
    "t_from_pt0": lambda SA, pt0, p: gsw.pt_from_t(SA, pt0, 0, p),
    "CT_at_SSO": lambda t, p: gsw.CT_from_t(plain_casts.SSO, t, p),
    "t_at_SSO": lambda CT, p: gsw.t_from_CT(plain_casts.SSO, CT, p),
    "layer_to_stabilise": lambda *v: plain_casts.layer_to_stabilise(
        *np.reshape(v[:6], (3, 2)), v[6]
    ),
    "isopycnal_vs_ntp_CT_ratio_layer": _CT_ratio,
    "Turner_Rsubrho_layer": _Turner,
    "separation": lambda *v: gsw.distance(v[0:2], v[2:4], v[4:6]),
    "velocity": lambda *v: gsw.geostrophic_velocity(np.array([v[0:2]]), v[2:4], v[4:6], v[6])[0],
}


def gsw_values(catalog, function, arguments):
    """A number for each result, or None if gsw has no such function."""
    name, entry = top_level_name(catalog, function), function.entry
    if function.name in _BY_HAND:
        values = _BY_HAND[function.name](*arguments)
    elif not hasattr(gsw, name) or sum(entry.orders) > 2:
        return None
    elif isinstance(entry.group, Layers):
        pairs = [np.array(arguments[n : n + 2], float) for n in range(0, len(arguments) - 1, 2)]
        values = getattr(gsw, name)(*pairs, *arguments[2 * len(pairs) :])
    else:
        values = getattr(gsw, name)(*entry.orders, *arguments)
    return np.ravel(values).astype(float).tolist()
