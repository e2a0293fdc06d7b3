"""Everything that connects. Imported only by a run that has a request to make."""
