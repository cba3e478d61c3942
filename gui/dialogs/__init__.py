"""Dialogs for making and opening media."""
