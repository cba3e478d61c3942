"""What the 2D and 3D scenes share: the camera, GL helpers, labels and colours."""
