"""The risk over a whole mission."""
