"""Everything that connects. Apart from `settings` and `urls`, only a run that has a request to make imports it."""
