"""Numerical propagation of many states at once."""
