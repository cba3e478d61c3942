"""Presenter mode, tours and films."""
