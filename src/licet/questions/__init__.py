"""Questions about a judged project beyond its verdict: why, under which license, and in how many ways."""
