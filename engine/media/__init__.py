"""What the walkers walk on."""
