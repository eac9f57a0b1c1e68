"""The engine: named steps and what can be done with them. It knows no physics."""

# Defining an operation registers it.
from . import elementary as elementary
