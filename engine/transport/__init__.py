"""Effective conductivity: exact, by walkers, and by finite-size scaling."""
