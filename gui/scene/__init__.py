"""The vispy scene: cameras, GL layers and the text painted over them."""
