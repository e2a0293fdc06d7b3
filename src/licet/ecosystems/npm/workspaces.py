"""The patterns with which a package.json names its workspace members."""

import re

from licet.parsing.values import Table, strings, table

_MOST_CHOICES = 1024


def npm_patterns(manifest: Table) -> list[str]:
    patterns = strings(manifest.get("workspaces")) or strings(table(manifest, "workspaces").get("packages"))
    return [choice for pattern in patterns for choice in _choices(pattern)]


def _choices(pattern: str) -> list[str]:
    """`{apps,libs}/*` as `apps/*` and `libs/*`. A pattern with too many choices stands for every folder."""
    waiting, choices = [pattern], []
    for choice in waiting:
        if len(waiting) > _MOST_CHOICES:
            return [] if pattern.startswith("!") else ["**"]
        if braces := "{" in choice and re.search(r"\{([^{}]*)\}", choice):
            words = braces[1].split(",", _MOST_CHOICES)
            waiting += [choice[: braces.start()] + word + choice[braces.end() :] for word in words]
        else:
            choices.append(choice)
    return choices
