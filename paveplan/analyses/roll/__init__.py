"""`paveplan roll`: next year's study, from this year's."""
