"""A module for each file format, text to model and back, and the registry that picks one."""
