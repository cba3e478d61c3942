"""Media: the lattices that walkers walk on, such as fractals, pictures and percolation clusters."""
