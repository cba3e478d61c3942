"""Draws a 3D medium and its walkers, from inside or as a solid block."""
