"""The unseen ensemble of walkers, which turns walk settings into tallies that can be merged."""
