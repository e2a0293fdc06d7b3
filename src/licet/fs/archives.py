"""Tar and zip archives, read in memory. Nothing is extracted, and a bomb is refused before it unfolds."""

import io
import re
import zlib
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager
from typing import IO

from licet import limits
from licet.errors import Unavailable
from licet.fs.files import Subtree, Tree, escapes, join, too_large
from licet.fs.git import Revision
from licet.fs.tar import Member, members, too_many_files, too_much_content

_MOST_PASSES = 8
_LONGEST_PATH = 1024
# What is likely to be asked for is kept from the one pass that lists a tar archive; anything else costs another.
_LIKELY = re.compile(
    r"licen[cs]e|copying|copyright|notice|eula|authors|package\.json$|\.toml$|pkg-info$", re.IGNORECASE
)


def open_archive(data: bytes, *, unwrap: bool = True) -> Tree:
    """The archive's files. With `unwrap`, a single folder around all of them is left out of their paths."""
    tree: Revision = _Zip(data) if data.startswith(b"PK") else _Tar(data)
    _refuse_countless_folders(tree.paths)
    top = tree.entries("")
    if unwrap and len(top) == 1:
        [(name, is_folder)] = top.items()
        if is_folder and not name.endswith(".dist-info"):
            return Subtree(tree, name)
    return tree


def first_member(stream: IO[bytes], wanted: Callable[[str], bool], limit: int = limits.MANIFEST) -> bytes | None:
    """The first wanted file of a tar archive, reading no further than to its end."""
    with _readable():
        for path, member in _members(stream):
            if member.target is None and wanted(path):
                if member.size > limit:
                    raise too_large(path, limit)
                return member.read(member.size)
    return None


class _Tar(Revision):
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._sizes: dict[str, int] = {}
        self._links: dict[str, str] = {}
        self._kept: dict[str, bytes] = {}
        self._passes = 1
        room = limits.MANIFEST
        with _readable():
            for path, member in _members(io.BytesIO(data)):
                if member.target is not None:
                    self._links[path] = join(member.target)
                else:
                    self._sizes[path] = member.size
                    if member.size <= min(room, limits.LICENSE_FILE) and _LIKELY.search(path):
                        self._kept[path] = member.read(member.size)
                        room -= member.size

    @property
    def paths(self) -> Collection[str]:
        return self._sizes.keys() | self._links.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        target = self._links.get(join(path), join(path))
        if target not in self._sizes:
            if join(path) in self._links:
                raise Unavailable("its archive holds a link that leads to no file of the archive")
            return None
        if self._sizes[target] > limit:
            raise too_large(path, limit)
        if target in self._kept:
            return self._kept[target]
        self._passes += 1
        if self._passes > _MOST_PASSES:
            raise Unavailable("its archive holds more license files and manifests than licet reads")
        return first_member(io.BytesIO(self._data), target.__eq__, limit)


class _Zip(Revision):
    def __init__(self, data: bytes) -> None:
        import zipfile

        if data.count(b"PK\x01\x02") > limits.ARCHIVE_FILES:  # the mark of an entry in the table of contents
            raise too_many_files()
        with _readable(zipfile.BadZipFile):
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        listed = self._archive.infolist()
        self._members = {join(m.filename): m for m in listed if _is_sound(m.filename) and not m.is_dir()}
        self._unpacked = 0

    @property
    def paths(self) -> Collection[str]:
        return self._members.keys()

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        import zipfile

        if (member := self._members.get(join(path))) is None:
            return None
        if member.file_size > limit:
            raise too_large(path, limit)
        self._unpacked += member.file_size
        if self._unpacked > limits.DOWNLOAD:
            raise too_much_content()
        # zipfile bounds what it unpacks at a time only for these two methods.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Unavailable("its archive uses a compression that licet does not read")
        with _readable(zipfile.BadZipFile), self._archive.open(member) as file:
            return file.read(member.file_size)


def _members(stream: IO[bytes]) -> Iterator[tuple[str, Member]]:
    return ((join(member.path), member) for member in members(stream) if _is_sound(member.path))


def _refuse_countless_folders(paths: Collection[str]) -> None:
    """An archive need not list its folders, and one path can imply hundreds."""
    folders = set()
    for path in paths:
        while (path := path.rpartition("/")[0]) and path not in folders:
            folders.add(path)
        if len(folders) > limits.ARCHIVE_FILES:
            raise too_many_files()


def _is_sound(path: str) -> bool:
    return 0 < len(path) <= _LONGEST_PATH and not escapes(path)


@contextmanager
def _readable(own_error: type[Exception] = ValueError) -> Iterator[None]:
    try:
        yield
    # zipfile raises RuntimeError for what is encrypted or too new, and OverflowError for an absurd offset.
    except (own_error, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError):
        raise Unavailable("its archive is damaged or of an unknown kind") from None
