"""Tells whether a change touches the policy that a folder's lockfiles are judged by."""

from __future__ import annotations

import posixpath
from collections.abc import Iterable
from typing import Any

from licet.errors import PolicyError
from licet.fs.files import Tree
from licet.parsing.documents import parse_toml
from licet.policy import Policies, Policy, load_policy


class PolicyFiles:
    """The parsed policy files of one tree. `named` is the tree path of a policy that replaces the nearest."""

    def __init__(self, tree: Tree, named: str | None = None) -> None:
        self._tree = tree
        self._named = named
        self._policies = Policies(tree)
        self._by_folder: dict[str, dict[str, Any]] = {}

    def affecting(self, folder: str) -> dict[str, Any]:
        """Returns the content of each policy file that affects a folder, by its path.

        Those further up than the nearest count too, because their `exclude` applies.
        """
        if self._named:
            return dict(self._files_in(""))
        files = {}
        for above in self._tree.upwards(folder):
            files.update(self._files_in(above))
        return files

    def differences(self, other: PolicyFiles, folders: Iterable[str]) -> list[str]:
        """Returns the paths of the policy files of `folders` that differ in `other`, comments and layout aside."""
        changed: set[str] = set()
        for folder in folders:
            ours = self.affecting(folder)
            theirs = other.affecting(folder)
            changed.update(path for path in ours.keys() | theirs.keys() if ours.get(path) != theirs.get(path))
        return sorted(changed)

    def _files_in(self, folder: str) -> dict[str, Any]:
        """Returns the content of a folder's own policy and of the files that it extends, by path."""
        if folder not in self._by_folder:
            self._by_folder[folder] = self._read_files(folder)
        return self._by_folder[folder]

    def _read_files(self, folder: str) -> dict[str, Any]:
        try:
            policy = self._policy_in(folder)
        except PolicyError as error:
            # Reporting it is the check's job. Here its message stands for the content, as one more state to compare.
            if error.at:
                return {error.at.path: error.message}
            return {self._named or folder: error.message}
        if policy is None:
            return {}
        return {path: self._content(path) for path in policy.files}

    def _policy_in(self, folder: str) -> Policy | None:
        if self._named:
            return load_policy(self._tree, self._named)
        return self._policies.own(folder)

    def _content(self, path: str) -> Any:
        document = parse_toml(self._tree.read_text(path) or "", path)
        if posixpath.basename(path) == "pyproject.toml":
            return document["tool"]["licet"]
        return document
