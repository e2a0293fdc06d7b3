"""The checks that every kind of archive must pass, and the errors for one that does not."""

import posixpath
import zlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager

from licet import limits
from licet.errors import Unavailable
from licet.fs.paths import escapes

_MAX_PATH_LENGTH = 1024
# zipfile raises RuntimeError for what is encrypted or too new, and OverflowError for an absurd offset.
_SIGNS_OF_DAMAGE = (zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)


class Interrupted(Unavailable):
    """A file of an archive on a server could not be had. The files that were read before it are not all there are."""


def is_safe_path(path: str) -> bool:
    """Returns whether a member's path has a reasonable length and stays inside the archive."""
    return 0 < len(path) <= _MAX_PATH_LENGTH and not escapes(path)


def check_folder_count(paths: Collection[str]) -> None:
    """Raises Unavailable if the paths imply too many folders. An archive need not list them, and one path has many."""
    folders = set()
    for path in paths:
        folder = posixpath.dirname(path)
        while folder and folder not in folders:
            folders.add(folder)
            folder = posixpath.dirname(folder)
        if len(folders) > limits.ARCHIVE_FILES:
            raise too_many_files()


def check_unpacked_size(size: int) -> None:
    """Raises Unavailable if an archive may not unpack to this many bytes."""
    if size > limits.DOWNLOAD:
        raise Unavailable(f"its archive unpacks to more than the limit of {limits.DOWNLOAD // limits.MIB} MiB")


def too_many_files() -> Unavailable:
    """Returns the error to raise for an archive with too many files or folders."""
    return Unavailable(f"its archive is over the limit of {limits.ARCHIVE_FILES:,} files")


@contextmanager
def reporting_damage(*format_errors: type[Exception]) -> Iterator[None]:
    """Turns the errors that reading a damaged archive raises, and those in `format_errors`, into Unavailable."""
    errors = _SIGNS_OF_DAMAGE + format_errors
    try:
        yield
    except errors:
        raise Unavailable("its archive is damaged or of an unknown kind") from None
