"""`paveplan structure`: from a pavement's layers to its life and its best patching."""
