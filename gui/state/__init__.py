"""The window's state: what was requested, what is running, and cached results. Views read it, and keep none."""
