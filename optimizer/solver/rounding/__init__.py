"""From the fractional solution of the master problem to whole jobs within every limit."""
