"""Files in folders, commits and archives. Knows nothing of licenses."""
