"""When to maneuver, and what that costs."""
