"""Large-neighborhood search, for a first plan within the limits and then for better ones."""
