"""Speed and memory, as ratios within one run. Run them with scripts/benchmark, on an idle machine."""
