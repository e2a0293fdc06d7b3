"""Keeps the reference texts, and the index of them, in the cache folder in a form that loads ten times as fast."""

import json
import os
import zlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from licet import log
from licet.detection import matcher_version
from licet.errors import FileError
from licet.fs.disk import write_atomically


class Prepared:
    """Where the prepared files are, for as long as some package's files are being matched."""

    folder: str | None = None  # None unless the run takes the cache's word


def prepared(name: str, make: Callable[[], Any]) -> Any:
    """Returns the JSON value that `make` gives, from the cache if this version of the matcher has put it there."""
    if Prepared.folder is None:
        return make()
    path = os.path.join(Prepared.folder, name)
    with suppress(OSError), open(path, "rb") as file:
        header = file.readline()
        body = file.read()
        if header.decode("ascii", "replace") == _header_for(body):
            log.debug("read %s", path)
            return json.loads(body)

    value = make()
    text = json.dumps(value, separators=(",", ":"))
    with suppress(OSError, FileError):  # the store warns of a folder that cannot be written
        os.makedirs(os.path.dirname(Prepared.folder), mode=0o700, exist_ok=True)
        os.makedirs(Prepared.folder, exist_ok=True)
        write_atomically(path, _header_for(text.encode()) + text)
    return value


def _header_for(body: bytes) -> str:
    """The first line of a file, which tells that it is whole and of this version."""
    return f"{matcher_version()} {zlib.crc32(body)}\n"
