"""Draws a flat medium and its walkers."""
