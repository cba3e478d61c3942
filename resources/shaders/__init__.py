"""The scene's shaders, in GLSL 120: the newest version that macOS gives to a compatibility context."""
