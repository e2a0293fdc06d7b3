"""Loads a policy from text that is not written to a file yet."""

from licet import limits
from licet.fs.files import Tree
from licet.policy import Policy, load_policy
from licet.policy.loading import POLICY_FILE


class TreeWithUnsavedFile(Tree):
    """The tree `base` as it would be with `text` written to `path`. Without a base, that is the only file."""

    def __init__(self, path: str, text: str, base: Tree | None = None) -> None:
        self._path = path
        self._text = text
        self._base = base
        self.top = ""
        if base:
            self.top = base.top

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Returns the unsaved text for its path, and what the base has for any other."""
        if path == self._path:
            return self._text.encode()
        if self._base is None:
            return None
        return self._base.read_bytes(path, limit)

    def entries(self, folder: str) -> dict[str, bool]:
        """Returns the base's entries, to which the unsaved file is not added."""
        if self._base is None:
            return {}
        return self._base.entries(folder)


def load_unsaved_policy(text: str, path: str = POLICY_FILE) -> Policy:
    """Returns the policy that a file with this text at `path` would be. Raises PolicyError."""
    return load_policy(TreeWithUnsavedFile(path, text), path)
