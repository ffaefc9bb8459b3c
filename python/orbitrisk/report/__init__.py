"""Plots, pages and the sentences of a verdict. matplotlib is imported only to draw."""
