"""Text to values, with lines and with errors that name the cause. Knows nothing of licenses."""
