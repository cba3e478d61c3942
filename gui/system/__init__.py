"""The machine: start-up checks, preferences and error reports."""
