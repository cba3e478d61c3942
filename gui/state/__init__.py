"""What was asked for, what is running, and results kept for later. Views read it, and hold none of their own."""
