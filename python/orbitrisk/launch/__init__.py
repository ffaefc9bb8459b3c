"""When it is safe to launch."""
