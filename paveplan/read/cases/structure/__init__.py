"""A structure case."""
