"""`paveplan init`: a commented study to start from."""
