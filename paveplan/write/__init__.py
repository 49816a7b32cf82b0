"""Safe writing, spreadsheets, pages and the terminal."""
