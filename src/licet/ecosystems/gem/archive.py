"""A .gem file: a plain tar archive of its specification, as gzipped YAML, and of its files."""

import io
import re
import zlib
from contextlib import suppress
from typing import IO

from licet import limits
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import Unavailable
from licet.fs.archives import first_member, open_archive
from licet.model.licenses import Claim
from licet.model.packages import Package
from licet.parsing.documents import lenient_text
from licet.parsing.values import items, string_at

_HEAD = 64 * limits.KIB
_GZIP = 16 + zlib.MAX_WBITS
# The list of files can be a thousand times as long as the fields that matter.
_FIELDS = re.compile(r"^(?:name|version|licenses):.*\n(?:[ -].*\n|\n)*", re.MULTILINE)


def read_metadata(gem: IO[bytes]) -> bytes:
    """The specification mostly comes first, and the rest of a download is then left unread."""
    head = b""
    while len(head) < _HEAD and (more := gem.read(_HEAD - len(head))):
        head += more
    with suppress(Unavailable):
        return _metadata(head)
    return _metadata(head + gem.read())


def claims_in(metadata: bytes, package: Package) -> tuple[Claim, ...] | None:
    """None if the specification is another gem's. Ruby's tags are ignored, so nothing is constructed."""
    import yaml

    fields = "".join(_FIELDS.findall(lenient_text(metadata) + "\n"))
    try:
        specification = yaml.load(fields[: 4 * limits.EXPRESSION + 1], yaml.BaseLoader)
    except (yaml.YAMLError, RecursionError):
        raise _damaged() from None
    licenses = items(specification, "licenses")
    if len(fields) > 4 * limits.EXPRESSION or not all(isinstance(each, str) for each in licenses):
        raise _damaged()
    if (string_at(specification, "name"), string_at(specification, "version", "version")) != (
        package.name,
        package.version,
    ):
        return None
    return tuple(Claim("license", each) for each in licenses if each)


def files_in(gem: bytes, url: str | None = None) -> PackageFiles:
    data = first_member(io.BytesIO(gem), "data.tar.gz".__eq__, limits.DOWNLOAD)
    return PackageFiles(open_archive(data or b"", unwrap=False), url=url)


def _metadata(gem: bytes) -> bytes:
    unpacker = zlib.decompressobj(_GZIP)
    with suppress(zlib.error):
        metadata = unpacker.decompress(first_member(io.BytesIO(gem), "metadata.gz".__eq__) or b"", limits.MANIFEST)
        if unpacker.eof:
            return metadata
    raise _damaged()


def _damaged() -> Unavailable:
    return Unavailable("the specification in its archive is missing, damaged or too large")
