"""A .gem file: a plain tar archive of its specification, as gzipped YAML, and of its files."""

import io
import re
import zlib
from typing import IO

import yaml

from licet import limits
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.errors import Unavailable
from licet.fs.archives import first_member, open_archive
from licet.model.licenses import Claim
from licet.model.packages import Package
from licet.parsing.documents import lenient_text
from licet.parsing.values import items, string_at

_HEAD_SIZE = 64 * limits.KIB
_GZIP_FORMAT = 16 + zlib.MAX_WBITS  # zlib's `wbits` for a stream with a gzip header
# A top-level field with the lines that belong to it, such as `licenses:\n- MIT\n`. Only these three are parsed,
# because the list of files can be a thousand times as long.
_NEEDED_FIELD = re.compile(r"^(?:name|version|licenses):.*\n(?:[ -].*\n|\n)*", re.MULTILINE)
_MAX_FIELDS_LENGTH = 4 * limits.EXPRESSION


def read_cached_gem(package: Package, cache: PackageFiles, path: str) -> FoundPackage | None:
    """The gem in the .gem file at a path in a folder such as vendor/cache. None if it is another gem or version."""
    gem = cache.tree.read_bytes(path, limits.DOWNLOAD) or b""
    claims = claims_in(read_specification(io.BytesIO(gem)), package)
    if claims is None:
        return None
    return cache.found_with(claims, path)._replace(files=lambda: files_in(gem))


def read_specification(gem: IO[bytes]) -> bytes:
    """The YAML specification in the stream of a .gem file. Raises Unavailable if it is missing or damaged.

    The specification mostly comes first, and the rest of a download is then left unread.
    """
    head = b""
    while len(head) < _HEAD_SIZE:
        more = gem.read(_HEAD_SIZE - len(head))
        if not more:
            break
        head += more
    try:
        return _unpack_specification(head)
    except Unavailable:
        return _unpack_specification(head + gem.read())


def claims_in(specification: bytes, package: Package) -> tuple[Claim, ...] | None:
    """The licenses in a YAML specification. None if it is another gem's or version's."""
    text = "".join(_NEEDED_FIELD.findall(lenient_text(specification) + "\n"))
    if len(text) > _MAX_FIELDS_LENGTH:
        raise _damaged()
    try:
        fields = yaml.load(text, yaml.BaseLoader)  # it ignores Ruby's tags, so nothing is constructed
    except (yaml.YAMLError, RecursionError):
        raise _damaged() from None
    licenses = items(fields, "licenses")
    if not all(isinstance(license, str) for license in licenses):
        raise _damaged()
    if string_at(fields, "name") != package.name or string_at(fields, "version", "version") != package.version:
        return None
    return tuple(Claim("license", license) for license in licenses if license)


def files_in(gem: bytes, url: str | None = None) -> PackageFiles:
    """The files in the bytes of a .gem file. `url` is where it was fetched from."""
    data = first_member(io.BytesIO(gem), lambda path: path == "data.tar.gz", limits.DOWNLOAD)
    return PackageFiles(open_archive(data or b"", unwrap=False), url=url)


def _unpack_specification(gem: bytes) -> bytes:
    packed = first_member(io.BytesIO(gem), lambda path: path == "metadata.gz") or b""
    decompressor = zlib.decompressobj(_GZIP_FORMAT)
    try:
        specification = decompressor.decompress(packed, limits.MANIFEST)
    except zlib.error:
        raise _damaged() from None
    if not decompressor.eof:  # cut off, or over the limit
        raise _damaged()
    return specification


def _damaged() -> Unavailable:
    return Unavailable("the specification in its archive is missing, damaged or too large")
