"""What comes close, and when."""
