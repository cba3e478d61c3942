"""Statistics of the walks: curves, fits and errors from tallies, and the theory to compare them with."""
