"""Downloads a crate as far as it is needed, and makes sure that it is the one that Cargo.lock has the checksum of."""

import io
import re
from collections.abc import Callable
from hashlib import sha256
from typing import IO, Any

from licet import limits
from licet.ecosystems.cargo.crates import MANIFEST
from licet.ecosystems.cargo.index import download_link, indexed_checksum, needs_token
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.common.source import ChecksumMismatch
from licet.errors import NotFound
from licet.fs.archives import first_member, open_archive
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.network.endpoints import endpoint_of
from licet.network.server import Server, resolve
from licet.parsing.documents import lenient_text

# Most crates are smaller. Reading one to its end costs less than asking the index for its checksum.
_SMALL_ARCHIVE = 128 * limits.KIB
_CHUNK = 32 * limits.KIB
_LICENSE_FIELD = re.compile(rb"^license\s*=", re.MULTILINE)  # license = "MIT"


class _Start(NamedTuple):
    """What the first request gave."""

    manifest: bytes | None
    archive: bytes | None  # if it was read to its end


class CrateDownload:
    """One crate from the registry whose index `index` serves. Raises Unavailable if it cannot be had, or differs.

    `token_for` is given an address on another host, and returns the registry's token if that host may have it.
    """

    def __init__(self, package: Package, index: Server, token_for: Callable[[str], str | None]) -> None:
        self._package = package
        self._link = resolve(index.url, download_link(index, package))
        self._server = _download_server(index, self._link, token_for)
        self.endpoint = index.endpoint
        self.url = index.shown(self._link)

        start, _ = self._server.stream(self._link, _read_start)
        self._archive = start.archive
        if start.archive is not None:
            self._compare(sha256(start.archive).hexdigest())
        elif package.checksum:
            try:
                self._compare(indexed_checksum(index, package))
            except NotFound:  # a mirror that serves only the archives
                self._archive = self._read_whole()
        self.manifest = lenient_text(start.manifest or b"")

    def files(self) -> PackageFiles:
        """Returns all of the crate's files. For a large crate that states its license, this takes another request."""
        return PackageFiles(open_archive(self._archive or self._read_whole()), url=self.url)

    def _read_whole(self) -> bytes:
        archive = self._server.read(self._link)
        self._compare(sha256(archive).hexdigest())
        return archive

    def _compare(self, checksum: str) -> None:
        locked = self._package.checksum
        if locked and locked.lower() != checksum.lower():
            raise ChecksumMismatch(self._server)


def _download_server(index: Server, link: str, token_for: Callable[[str], str | None]) -> Server:
    """Cargo sends the token to whichever host the index names. licet does so only if the user has bound it there."""
    host = endpoint_of(link)
    if host == index.endpoint or not needs_token(index):
        return index
    token = token_for(link)
    if token is None:
        return index
    index.trust.check_link(index.endpoint, host)
    return Server(index.client, index.trust, link, token)


def _read_start(body: IO[bytes]) -> _Start:
    """Reads as far as the manifest, and on to the end if the archive is small or its license files will be needed."""
    recording = _Recording(body)
    manifest = first_member(io.BufferedReader(recording), _is_top_manifest)
    limit = _SMALL_ARCHIVE
    if manifest and not _LICENSE_FIELD.search(manifest):
        limit = limits.DOWNLOAD
    while len(recording.data) <= limit:
        if not recording.read(_CHUNK):
            return _Start(manifest, bytes(recording.data))
    return _Start(manifest, None)


class _Recording(io.RawIOBase):
    """A stream that keeps what is read from it."""

    def __init__(self, stream: IO[bytes]) -> None:
        self.data = bytearray()
        self._stream = stream

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        chunk = self._stream.read(len(buffer))
        self.data += chunk
        buffer[: len(chunk)] = chunk
        return len(chunk)


def _is_top_manifest(path: str) -> bool:
    """Whether a path in a .crate file is `name-version/Cargo.toml`."""
    _folder, _, below = path.partition("/")
    return below == MANIFEST
