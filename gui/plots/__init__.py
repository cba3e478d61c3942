"""Charts and the large numbers, for the tabs and for films."""
