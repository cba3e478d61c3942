"""The tabs beside the scene, which show the analyses' pages."""
