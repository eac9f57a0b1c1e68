"""The Python side of the run-time library. A generated package has it as `_runtime`."""
