"""A rutting case."""
