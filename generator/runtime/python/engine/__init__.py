"""How a pointwise function runs: the back ends, the threads, masks and the atlas."""
