"""Plots as data. The window draws them with pyqtgraph, and files with matplotlib."""
