"""Run pointwise functions. This covers the back ends, the threads, masks and the atlas."""
