"""`paveplan survival`: survivor curves, fitted to lives or as published."""
