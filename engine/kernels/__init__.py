"""The numba kernels. They take arrays and tuples only, and release the GIL."""
