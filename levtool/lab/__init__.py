"""Laboratory runs to rates."""
