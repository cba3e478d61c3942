"""Work off the GUI thread: the worker thread, job processes, and short tasks."""
