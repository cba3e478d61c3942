"""Pictures and volumes, read into one array. `reading.read_picture` is the way in; each format family has a module."""
