"""Widgets that show an analysis page (charts, headline numbers and controls), for the tabs and for films."""
