"""`paveplan curve`: performance curves, fitted to histories or predicted from a site."""
