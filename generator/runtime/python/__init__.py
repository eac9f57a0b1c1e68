"""The Python side of the run-time library, which each generated package holds as `_runtime`."""
