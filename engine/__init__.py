"""Media, walkers, statistics, theory and files. Never imports the GUI stack."""
