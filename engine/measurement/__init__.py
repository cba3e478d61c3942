"""From tallies to numbers with errors, and the theory beside them."""
