"""The tabs beside the scene. Each has a module that is named after its key."""
