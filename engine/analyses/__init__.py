"""The analyses: each is one page of the window, and equally of a talk, a film or a figure."""
