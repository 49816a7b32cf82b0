"""TOML files: parsing them, checking them against a schema, and placing their faults."""
