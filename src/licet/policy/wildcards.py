"""Patterns for license ids, package names and versions. `*` is the only wildcard, and it also matches `/`."""


def wildcard_match(pattern: str, text: str) -> bool:
    """Returns whether a text matches a pattern in which `*` is any run of characters: `@acme/*` matches `@acme/ui`."""
    if "*" not in pattern:
        return pattern == text
    prefix, *middle, suffix = pattern.split("*")
    if not text.startswith(prefix):
        return False
    # Taking the first place for each piece leaves the most room for the rest, so nothing is tried twice.
    position = len(prefix)
    for piece in middle:
        found = text.find(piece, position)
        if found < 0:
            return False
        position = found + len(piece)
    return text.endswith(suffix, position)
