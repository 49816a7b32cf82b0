"""Streets: their sections in order, and projects formed from adjacent ones."""
