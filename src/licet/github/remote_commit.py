"""The files of a commit that git cannot fetch, read through GitHub's API."""

import base64
import os
from collections.abc import Collection

from licet import limits
from licet.fs.files import Folder, too_large
from licet.fs.git import LINK_MODE, Revision, read_if_blob
from licet.fs.paths import join
from licet.github.client import Client, GitHubError
from licet.github.event import short_id
from licet.model.tuples import NamedTuple


class _Blob(NamedTuple):
    id: str
    size: int
    is_link: bool


class RemoteCommit(Revision):
    """The commit `sha`, as GitHub has it. Raises GitHubError unless all of its files can be listed.

    A file that `checkout` has unchanged is read from there, and costs no request.
    """

    def __init__(self, client: Client, sha: str, checkout: Folder) -> None:
        self.id = sha
        self._checkout = checkout
        self._client = client
        self._blobs = client.call(f"list the files of commit {short_id(sha)}", self._list_blobs)
        self._content_by_blob: dict[str, bytes] = {}

    @property
    def paths(self) -> Collection[str]:
        """The path of every file and link."""
        return self._blobs.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Downloads a file, once. Raises GitHubError if that fails, or if the file is a link."""
        blob = self._blobs.get(join(path))
        if blob is None:
            return None
        commit = short_id(self.id)
        if blob.is_link:
            raise GitHubError(f"{path} is a link at commit {commit}", hint="let git fetch that commit")
        if blob.size > limit:
            raise too_large(path, limit)
        on_disk = read_if_blob(self._checkout, path, blob.id, limit)
        if on_disk is not None:
            return on_disk
        if blob.id not in self._content_by_blob:
            action = f"read {path} at commit {commit}"
            self._content_by_blob[blob.id] = self._client.call(action, lambda: self._download(blob))
        return self._content_by_blob[blob.id]

    def is_on_disk(self, path: str) -> bool:
        """Returns whether the checkout has a file as this commit does, or like the commit has none."""
        blob = self._blobs.get(path)
        if blob is None or blob.is_link:
            return os.path.lexists(os.path.join(self._checkout.root, path)) == (blob is not None)
        return read_if_blob(self._checkout, path, blob.id) is not None

    def _list_blobs(self) -> dict[str, _Blob]:
        listing = self._client.repository.get_git_tree(self.id, recursive=True)
        if listing.truncated:
            raise GitHubError("the commit has more files than GitHub lists")
        blobs = {}
        for entry in listing.tree:
            if entry.type == "blob":
                blobs[entry.path] = _Blob(entry.sha, entry.size, is_link=entry.mode == LINK_MODE)
        return blobs

    def _download(self, blob: _Blob) -> bytes:
        # The contents endpoint leaves out the content of a file over 1 MB; this one does not.
        return base64.b64decode(self._client.repository.get_git_blob(blob.id).content)
