"""What an equation of state is judged by, against the Gibbs function."""

from .arguments import SA, p
from .density import alpha, beta, rho, sound_speed, v

# What dynamics depend on.
DYNAMICS = (v, rho, alpha, beta, sound_speed)
# Specific volume says nothing that density does not.
PLOTTED = (rho, alpha, beta, sound_speed)
# An equation whose rms error in this is above that is no water's.
NOT_SEAWATER = (rho, 100)
# Rms errors over the funnel, from appendix K of each edition of the manual.
STATED_RMS = {
    "rational48": {rho: 0.00046, alpha: 0.069e-6, sound_speed: 0.067},
    "poly75": {v: 0.2e-9, alpha: 0.03e-6, sound_speed: 0.025},
}
# In seawater, this quantity falls with none of these.
NEVER_FALLS = (rho, (SA, p))
# Density rises by more than this for each dbar or metre, in kg m-3, in all the ocean's water.
LEAST_COMPRESSION = 3e-3
# A form in depth whose slope is below this, of either sign, leaves compression out on purpose.
BOUSSINESQ_SLOPE = 2e-3
# What such a form misses by an amount that depends only on depth, and so drives no flow.
OFFSET_WITH_DEPTH = (v, rho)
