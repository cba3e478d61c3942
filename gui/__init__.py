"""The graphical interface: the main window, its 2D and 3D scenes, plots, presenter mode and films."""
