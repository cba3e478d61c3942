"""What a scene draws of a medium, as arrays: blocks, their surfaces, cavities, and fields to colour them with."""
