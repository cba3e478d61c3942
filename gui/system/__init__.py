"""Services that depend on the operating system: start-up checks, preferences, autosaves and error reports."""
