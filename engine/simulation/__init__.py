"""The state of a running scene, independent of any GUI: the shown walkers, the ensemble and all else it displays."""
