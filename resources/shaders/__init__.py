"""GLSL 120, the newest that macOS gives to a compatibility context."""
