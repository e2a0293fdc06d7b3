"""The patterns with which a package.json names its workspace members."""

import re

from licet.parsing.values import Table, strings, table

_MAX_EXPANSIONS = 1024
_INNERMOST_BRACES = r"\{(?P<choices>[^{}]*)\}"  # {apps,libs}


def npm_patterns(manifest: Table) -> list[str]:
    """Returns the patterns of a package.json's `workspaces`, or of Yarn 1's `workspaces.packages`, without braces."""
    patterns = strings(manifest.get("workspaces")) or strings(table(manifest, "workspaces").get("packages"))
    return [expansion for pattern in patterns for expansion in _expand_braces(pattern)]


def _expand_braces(pattern: str) -> list[str]:
    """`{apps,libs}/*` gives `apps/*` and `libs/*`.

    A pattern with too many expansions errs towards more members: it takes every folder, or excludes none.
    """
    if "{" not in pattern:
        return [pattern]
    expansions = []
    queue = [pattern]
    for partial in queue:  # which grows with each pair of braces
        if len(queue) > _MAX_EXPANSIONS:
            if pattern.startswith("!"):
                return []
            return ["**"]
        braces = re.search(_INNERMOST_BRACES, partial)
        if braces is None:
            expansions.append(partial)
            continue
        for choice in braces["choices"].split(",", _MAX_EXPANSIONS):
            queue.append(partial[: braces.start()] + choice + partial[braces.end() :])
    return expansions
