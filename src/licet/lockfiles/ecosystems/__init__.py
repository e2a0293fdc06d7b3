"""What readers know of an ecosystem beyond one lockfile's syntax: its manifests, addresses and ways to name things."""
