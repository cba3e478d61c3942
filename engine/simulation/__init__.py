"""The shown walkers, and everything else that a scene displays, without a display."""
