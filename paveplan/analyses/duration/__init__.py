"""`paveplan duration`: life against structure and traffic, fitted or as published."""
