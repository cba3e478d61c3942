"""Draws a 2D medium and its walkers."""
