"""Third parties' packages that `overrides` or `resolutions` replace with a folder, which is then judged."""

import re
from collections.abc import Iterable

from licet.ecosystems.common import json_manifest
from licet.ecosystems.common.document import LockfileDocument, Manifest, quoted
from licet.ecosystems.common.graph import LockEntry
from licet.ecosystems.npm import addresses, package_json
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.packages import Origin
from licet.parsing.values import Table, string, table

# One package in a selector such as `**/@zq/a@1/b` or `a>b`, with its range.
_SELECTED = r"(?:^|[/>])(?P<name>(?:@[\w.~-]+/)?[\w.~-]+)(?:@(?:[^/>]|(?<=[@ |:])>)*)?"


class Redirects:
    """The names that a project redirects to folders. `locked` are the overrides that its lockfile repeats."""

    def __init__(self, document: LockfileDocument, root: Manifest | None, locked: Iterable[Table] = ()) -> None:
        self._document = document
        self._names: set[str] = set()
        manifest: Table = {}
        if root:
            manifest = root.data
        stated = [table(manifest, "overrides"), table(manifest, "resolutions"), table(manifest, "pnpm", "overrides")]
        queue = [("", overrides) for overrides in (*stated, *locked)]
        for parent, overrides in queue:  # which grows with npm's nested overrides
            for selector, replacement in overrides.items():
                if selector == ".":
                    selector = parent
                if isinstance(replacement, dict):
                    queue.append((selector, replacement))
                elif _is_folder(string(replacement), manifest):
                    self._names.update(re.findall(_SELECTED, selector)[-1:])

    def __contains__(self, name: str) -> bool:
        return name in self._names

    def entry(self, name: str, folder: str, line: int | None) -> LockEntry | None:
        """Returns the entry for a folder that is installed under a name. None if it is the project's own code.

        A folder that cannot be read is reported, and has no entry either.
        """
        if name not in self._names:
            return None
        folder = join(folder)
        manifest = json_manifest.read_manifest(self._document, join(folder, "package.json"))
        if manifest is None:
            cause = f"{quoted(name)} is replaced by {quoted(folder)}, which is no package in this repository"
            self._document.report_unchecked(Location(self._document.path, line), cause, "put its files there")
            return None
        return LockEntry(name, string(manifest.data.get("version")) or "0.0.0", line, Origin("file", folder))


def folder_in(address: str) -> str:
    """Returns the path in an address such as `file:./vendor/a`, or Yarn's `file:vendor/a#vendor/a::hash=1`."""
    path = re.sub(r"^(?:file|link|portal):", "", address)
    return path.partition("::")[0].partition("#")[0]


def _is_folder(replacement: str, manifest: Table) -> bool:
    if replacement.startswith("$"):  # `$a` stands for what the project itself asks for
        specifiers = {dependency.name: dependency.specifier for dependency in package_json.dependencies(manifest)}
        replacement = specifiers.get(replacement[1:], "")
    if replacement.startswith("patch:"):  # patch:a@file%3Avendor/a#fix.patch
        _, replacement = package_json.split_label(replacement.replace("%3A", ":").removeprefix("patch:"))
    if replacement.startswith(("./", "../")):
        replacement = f"file:{replacement}"
    return addresses.is_folder(replacement) and not replacement.startswith("workspace:")
