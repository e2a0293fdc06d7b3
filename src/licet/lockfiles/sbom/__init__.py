"""Readers of SBOMs, which belong to no one ecosystem and are known by their content."""
