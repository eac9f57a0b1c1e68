"""Define the first and second derivatives of internal energy."""

from ..notation import D, equals, function, partial
from .arguments import CT, SA, STATE, P
from .constants import absolute_pressure
from .density import kappa, v
from .enthalpy import internal_energy as u
from .needs import SA_CT_P

# fmt: off
u_SA = partial("u_SA", D(u, SA))
function(
    "internal_energy_first_derivatives", STATE, "First derivatives of internal energy",
    u_SA,
    partial("u_CT", D(u, CT)),
    # The official u_P is too large by v.
    partial("u_P", D(u, P), equals(absolute_pressure * v * kappa)),
    needs=SA_CT_P,
)
function(
    "internal_energy_second_derivatives", STATE, "Second derivatives of internal energy",
    # The official u_SA_SA inherits the fault of h_SA_SA.
    partial("u_SA_SA", D(u, SA, SA), equals(D(u_SA, SA))),
    partial("u_SA_CT", D(u, SA, CT)),
    partial("u_CT_CT", D(u, CT, CT)),
    partial("u_SA_P", D(u, SA, P)),
    partial("u_CT_P", D(u, CT, P)),
    needs=SA_CT_P,
)
# fmt: on
