"""The shown walkers and the running ensemble, and all else that a scene displays, with no display."""
