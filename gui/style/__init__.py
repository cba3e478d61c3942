"""Colours, fonts and rich text."""
