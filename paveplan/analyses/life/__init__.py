"""`paveplan life`: the remaining life of flexible pavements, and what delaying their work costs."""
