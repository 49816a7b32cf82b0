"""Reading users' files: studies, cases, inventories, TOML and tables."""
