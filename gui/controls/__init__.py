"""The control bar, and the buttons and messages that lie over the scene."""
