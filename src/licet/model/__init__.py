"""Plain data: packages, their licenses, and the results of a check."""
