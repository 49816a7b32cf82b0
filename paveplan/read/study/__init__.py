"""Study files: reading them, and filling in the defaults."""
