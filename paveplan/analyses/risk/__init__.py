"""`paveplan risk`: how far chance may take the network from a plan's forecast."""
