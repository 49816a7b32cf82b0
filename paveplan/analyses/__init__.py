"""A folder a command. Each has `run`, `result`, `text`, `page` and `files`, as it needs."""
