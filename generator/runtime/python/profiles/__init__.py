"""Run the functions along an axis: down a column, between levels, and between stations."""
