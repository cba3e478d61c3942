"""The unseen ensemble: settings in, mergeable tallies out."""
