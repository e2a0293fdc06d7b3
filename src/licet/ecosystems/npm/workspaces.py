"""The patterns with which a package.json or a pnpm-workspace.yaml names its workspace members."""

import re

from licet.errors import FileError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.parsing.values import Table, strings, table

_MAX_EXPANSIONS = 1024
_INNERMOST_BRACES = r"\{(?P<choices>[^{}]*)\}"  # {apps,libs}


def npm_patterns(manifest: Table) -> list[str]:
    """Returns the patterns of a package.json's `workspaces`, or of Yarn 1's `workspaces.packages`, without braces."""
    patterns = strings(manifest.get("workspaces")) or strings(table(manifest, "workspaces").get("packages"))
    return [expansion for pattern in patterns for expansion in _expand_braces(pattern)]


def pnpm_settings(tree: Tree, folder: str) -> Table:
    """Returns the pnpm-workspace.yaml in a folder. One that is missing or broken has nothing in it."""
    path = join(folder, "pnpm-workspace.yaml")
    try:
        text = tree.read_text(path)
        if text is None:
            return {}
        from licet.parsing import yaml_lines  # it imports PyYAML, which is slow to load

        return table(next(iter(yaml_lines.parse(text, path).documents), None))
    except FileError:
        return {}


def pnpm_patterns(settings: Table) -> list[str]:
    """Returns the patterns of a pnpm-workspace.yaml's `packages`, without braces."""
    return npm_patterns({"workspaces": settings.get("packages")})


def all_patterns(tree: Tree, folder: str, manifest: Table) -> list[str]:
    """Returns the patterns of the project in a folder, where no lockfile tells which package manager it uses."""
    return npm_patterns(manifest) or pnpm_patterns(pnpm_settings(tree, folder))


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
