"""The tools that compile the C core."""
