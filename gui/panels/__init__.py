"""The readout, the controls and the tabs."""
