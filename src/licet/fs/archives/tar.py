"""Tar archives, which can be read only from the start: as a tree, or as far as one wanted file."""

import io
import re
from collections.abc import Callable, Collection, Iterator
from typing import IO

from licet import limits
from licet.errors import Unavailable
from licet.fs.archives.guards import is_safe_path, reporting_damage
from licet.fs.archives.tar_format import Member, read_members
from licet.fs.files import ListedTree, too_large
from licet.fs.paths import join

_MAX_PASSES = 8
_MAX_CACHED_BYTES = limits.MANIFEST
# LICENSE-MIT, docs/COPYING, package/package.json, zq-1.0/Cargo.toml, zq-1.0/PKG-INFO
_LIKELY_WANTED = re.compile(
    r"licen[cs]e|copying|copyright|notice|eula|authors|party[^/]*$|^(?:[^/]*/)?readme|package\.json$|\.toml$|pkg-info$",
    re.IGNORECASE,
)


class TarArchive(ListedTree):
    """The files of a tar archive.

    One pass lists them, and keeps those that are likely to be asked for. Any other file costs another pass.
    """

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._sizes: dict[str, int] = {}
        self._link_targets: dict[str, str] = {}
        self._cached: dict[str, bytes] = {}
        self._passes = 1
        room = _MAX_CACHED_BYTES
        with reporting_damage():
            for member in _safe_members(io.BytesIO(data)):
                if member.link_target is not None:
                    self._link_targets[member.path] = join(member.link_target)
                    continue
                self._sizes[member.path] = member.size
                if member.size <= min(room, limits.LICENSE_FILE) and _LIKELY_WANTED.search(member.path):
                    self._cached[member.path] = member.read(member.size)
                    room -= member.size

    @property
    def paths(self) -> Collection[str]:
        """The path of every file and link."""
        return self._sizes.keys() | self._link_targets.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        """Reads a file, following a link to another file of the archive. Raises Unavailable for any other link."""
        target = join(path)
        if target in self._link_targets:
            target = self._link_targets[target]
            if target not in self._sizes:
                raise Unavailable("its archive holds a link that leads to no file of the archive")
        if target not in self._sizes:
            return None
        if self._sizes[target] > limit:
            raise too_large(path, limit)
        if target in self._cached:
            return self._cached[target]
        self._passes += 1
        if self._passes > _MAX_PASSES:
            raise Unavailable("its archive holds more license files and manifests than licet reads")
        return first_member(io.BytesIO(self._data), lambda member_path: member_path == target, limit)


def first_member(stream: IO[bytes], wanted: Callable[[str], bool], limit: int = limits.MANIFEST) -> bytes | None:
    """Returns the content of the first file whose path is `wanted`, or None. The stream is read no further."""
    with reporting_damage():
        for member in _safe_members(stream):
            if member.link_target is None and wanted(member.path):
                if member.size > limit:
                    raise too_large(member.path, limit)
                return member.read(member.size)
    return None


def _safe_members(stream: IO[bytes]) -> Iterator[Member]:
    for member in read_members(stream):
        if is_safe_path(member.path):
            yield member._replace(path=join(member.path))
