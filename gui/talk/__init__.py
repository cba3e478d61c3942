"""Presenter mode and the tour editor."""
