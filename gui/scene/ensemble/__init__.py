"""Draws Ensemble mode, with Qt alone: a few walkers in their own surroundings, and every displacement as a cloud."""
