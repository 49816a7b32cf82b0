"""`paveplan compare`: budget sweeps and named scenarios, side by side."""
