"""See and measure anomalous diffusion."""
