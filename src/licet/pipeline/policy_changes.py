"""Whether a change touches the policy that a folder's lockfiles are judged by."""

from __future__ import annotations

import posixpath
from collections.abc import Iterable
from typing import Any

from licet.errors import PolicyError
from licet.fs.files import Tree
from licet.parsing.documents import parse_toml
from licet.policy import Policies, load_policy


class PolicyFiles:
    """What the policy files of one tree say. `named` is the tree path of a policy that replaces the nearest."""

    def __init__(self, tree: Tree, named: str | None = None) -> None:
        self._tree, self._named = tree, named
        self._policies = Policies(tree)
        self._in_folder: dict[str, dict[str, Any]] = {}

    def bearing_on(self, folder: str) -> dict[str, Any]:
        """The content of each file, by its path. Those further up than the nearest count too, for their `exclude`."""
        steps = [""] if self._named else self._tree.upwards(folder)
        return {path: content for step in steps for path, content in self._own(step).items()}

    def differences(self, other: PolicyFiles, folders: Iterable[str]) -> list[str]:
        """The files that were added, removed or changed in more than comments and layout."""
        found: set[str] = set()
        for folder in folders:
            ours, theirs = self.bearing_on(folder), other.bearing_on(folder)
            found.update(path for path in ours.keys() | theirs.keys() if ours.get(path) != theirs.get(path))
        return sorted(found)

    def _own(self, folder: str) -> dict[str, Any]:
        if folder not in self._in_folder:
            try:
                policy = load_policy(self._tree, self._named) if self._named else self._policies.own(folder)
                self._in_folder[folder] = {path: self._content(path) for path in (policy.files if policy else ())}
            except PolicyError as error:  # Reporting it is the check's job. Here it is one more state to compare.
                self._in_folder[folder] = {error.at.path if error.at else self._named or folder: error.message}
        return self._in_folder[folder]

    def _content(self, path: str) -> Any:
        document = parse_toml(self._tree.read_text(path) or "", path)
        return document["tool"]["licet"] if posixpath.basename(path) == "pyproject.toml" else document
