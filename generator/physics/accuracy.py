"""The quantities and limits by which an equation of state is compared with the Gibbs function."""

from .arguments import SA, p
from .density import alpha, beta, rho, sound_speed, v

# The quantities that ocean dynamics depend on.
DYNAMICS = (v, rho, alpha, beta, sound_speed)
# Specific volume says nothing that density does not.
PLOTTED = (rho, alpha, beta, sound_speed)
# (quantity, limit): an equation whose rms error in the quantity is above the limit is not of water.
NOT_SEAWATER = (rho, 100)
# Rms errors over the funnel, from appendix K of each edition of the manual.
STATED_RMS = {
    "rational48": {rho: 0.00046, alpha: 0.069e-6, sound_speed: 0.067},
    "poly75": {v: 0.2e-9, alpha: 0.03e-6, sound_speed: 0.025},
}
# (quantity, arguments): in seawater, the quantity never falls as one of the arguments rises.
NEVER_FALLS = (rho, (SA, p))
# Density rises by more than this for each dbar or metre, in kg m-3, in all the ocean's water.
LEAST_COMPRESSION = 3e-3
# A form in depth whose slope is below this, of either sign, leaves compression out on purpose.
BOUSSINESQ_SLOPE = 2e-3
# In these quantities such a form is off by an amount that depends only on depth, and so drives no
# flow.
OFFSET_WITH_DEPTH = (v, rho)
