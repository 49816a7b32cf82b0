"""`paveplan calibrate`: from an agency's repeated surveys to the families that a study takes."""
