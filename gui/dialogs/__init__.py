"""The dialogs for opening pictures, choosing files, exporting and quitting."""
