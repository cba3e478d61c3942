"""Films and stills, drawn with no window."""
