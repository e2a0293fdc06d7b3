"""Parses the page on which a simple index lists a project's files, in JSON (PEP 691) or in HTML (PEP 503)."""

import re
from collections.abc import Iterator
from html import unescape
from itertools import islice

from licet.ecosystems.pypi.locked_files import file_name_of
from licet.errors import Unavailable
from licet.model.purl import python_name
from licet.model.tuples import NamedTuple
from licet.network.server import resolve
from licet.parsing.values import items, string, string_at, table

_MAX_FILES = 200_000
_MAX_TAG_LENGTH = 16_384
_MAX_ATTRIBUTES = 16
_MAX_NAME_LENGTH = 255

# <a href="zq-1.0.tar.gz" data-requires-python=">=3.10">
_TAG = re.compile(r"""<(?P<name>a|base)(?P<attributes>\s(?:"[^"<]*"|'[^'<]*'|[^'"<>]+){0,64})""", re.IGNORECASE)

# href="zq-1.0.tar.gz". The value may also be in single quotes or none, or be missing.
_ATTRIBUTE = re.compile(
    r"\s(?P<name>[\w-]+)"
    r"""(?:\s*=\s*(?:"(?P<double_quoted>[^"]*)"|'(?P<single_quoted>[^']*)'|(?P<unquoted>[^\s>]+)))?"""
)

# zq-lib-1.0.tar.gz
_SDIST_NAME = re.compile(r"(?P<stem>.+)\.(?:tar\.gz|tgz|tar\.bz2|zip|tar)")
_DASH_AFTER_WORD = re.compile(r"(?<![-_.])-")


class DistributionFile(NamedTuple):
    """A wheel or an sdist that an index lists."""

    name: str
    link: str  # may be relative to the page
    has_metadata: bool  # the index says that it serves the core metadata as a file of its own (PEP 658)
    size: int = 0  # 0 if unknown
    checksum: str = ""  # its hashes, with spaces between: `sha256=0a1b`
    is_yanked: bool = False
    requires_python: str = ""
    page_url: str = ""

    @property
    def url(self) -> str:
        """The absolute link. Raises Unavailable if it is malformed."""
        return resolve(self.page_url, self.link)


def files_in_json(page: object) -> Iterator[DistributionFile]:
    """Yields the files that a parsed JSON page lists."""
    files = items(page, "files")
    if len(files) > _MAX_FILES:
        raise _too_many_files()
    for file in files:
        name = string_at(file, "filename")
        link = string_at(file, "url")
        if not name or not link:
            continue
        has_metadata = bool(file.get("core-metadata") or file.get("dist-info-metadata"))
        size = file.get("size")
        if not isinstance(size, int):
            size = 0
        requires_python = string(file.get("requires-python"))
        is_yanked = file.get("yanked") not in (None, False)
        yield DistributionFile(name, link, has_metadata, size, _hashes(file.get("hashes")), is_yanked, requires_python)


def files_in_release(release: object) -> Iterator[DistributionFile]:
    """Yields the files in what the public index's JSON API says of one release."""
    for file in items(release, "urls"):
        name = string_at(file, "filename")
        if name:
            yield DistributionFile(name, string(file.get("url")), False, checksum=_hashes(file.get("digests")))


def _hashes(by_algorithm: object) -> str:
    return " ".join(f"{algorithm}={string(digest)}" for algorithm, digest in table(by_algorithm).items())


def files_in_html(page: str) -> Iterator[DistributionFile]:
    """Yields the files that the text of an HTML page links to."""
    base_url = ""
    for count, tag in enumerate(_TAG.finditer(page)):
        if count >= _MAX_FILES:
            raise _too_many_files()
        if tag.end() - tag.start() > _MAX_TAG_LENGTH:
            continue
        attributes = _parse_attributes(tag["attributes"])
        link = attributes.get("href", "")
        if tag["name"].lower() == "base":
            if "://" in link:
                base_url = link
            continue
        if not link:
            continue
        _, _, checksum = link.partition("#")
        metadata = attributes.get("data-core-metadata", attributes.get("data-dist-info-metadata", "false"))
        yield DistributionFile(
            file_name_of(link),
            link,
            has_metadata=metadata != "false",
            checksum=checksum,
            is_yanked="data-yanked" in attributes,
            requires_python=attributes.get("data-requires-python", ""),
            page_url=base_url,
        )


def _too_many_files() -> Unavailable:
    return Unavailable(f"its page in the index is over the limit of {_MAX_FILES:,} files")


def _parse_attributes(text: str) -> dict[str, str]:
    attributes = {}
    for match in islice(_ATTRIBUTE.finditer(text), _MAX_ATTRIBUTES):
        value = match["double_quoted"] or match["single_quoted"] or match["unquoted"] or ""
        attributes[match["name"].lower()] = unescape(value)
    return attributes


def version_in_file_name(file_name: str, package_name: str) -> str | None:
    """Returns the version in the name of a package's wheel or sdist, and None for any other file.

    The parsers in `packaging.utils` refuse names that indexes still serve, such as `zq-1.0-beta.tar.bz2`.
    """
    if len(file_name) > _MAX_NAME_LENGTH:
        return None
    if file_name.endswith(".whl"):
        project, _, rest = file_name.partition("-")
        version, _, _ = rest.partition("-")
        if python_name(project) == package_name:
            return version
        return None

    sdist = _SDIST_NAME.fullmatch(file_name)
    if not sdist:
        return None
    # Both the name and the version may hold dashes, so each dash is tried as the one between them.
    stem = sdist["stem"]
    for dash in _DASH_AFTER_WORD.finditer(stem):
        project = python_name(stem[: dash.start()])
        if project == package_name:
            return stem[dash.end() :]
        if not package_name.startswith(project):
            break
    return None
