"""The algebra engine, which builds named steps and differentiates, integrates and solves them.

It knows no physics.
"""

# Defining an operation registers it.
from . import elementary as elementary
