"""The simple repository API: a release's metadata file, else its wheel or sdist."""

import re
from collections.abc import Iterator
from contextlib import suppress
from html import unescape
from typing import NamedTuple
from urllib.parse import unquote

from licet import limits
from licet.ecosystems.common.package_files import FoundPackage
from licet.ecosystems.common.source import download
from licet.ecosystems.pypi.metadata import Metadata, read_distribution, same_version
from licet.errors import NotFound, Refused, Unavailable
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.model.purl import python_name
from licet.network.server import Server, resolve
from licet.network.urls import segment, without_secrets
from licet.parsing.documents import lenient_text
from licet.parsing.values import items, string_at

_ACCEPT = "application/vnd.pypi.simple.v1+json, text/html;q=0.1"
_SDIST = re.compile(r"(.+)\.(?:tar\.gz|tgz|tar\.bz2|zip|tar)")
_ATTRIBUTE = re.compile(r"""\s([\w-]+)(?:\s*=\s*(?:"([^"]*)"|'([^']*)'|([^\s>]+)))?""")
_TAG = re.compile(r"""<(a|base)(\s(?:"[^"<]*"|'[^'<]*'|[^'"<>])*)""", re.IGNORECASE)


class _File(NamedTuple):
    name: str
    link: str
    has_metadata: bool
    size: int = 0

    @property
    def cost(self) -> tuple[bool, bool, bool, int]:
        """A wheel has its metadata built, and a pure one is the same on every machine."""
        return self.size > limits.DOWNLOAD, not self.name.endswith(".whl"), "-none-any" not in self.name, self.size


def lookup(server: Server, package: Package, *, whole: bool = False) -> FoundPackage:
    """The locked version. With `whole` its archive is wanted anyway, so the metadata file is skipped."""
    files = _release_files(server, package)

    def from_archive() -> FoundPackage:
        if copy := read_distribution(package, download(server, files[0].link)):
            return copy
        raise Unavailable(f"the archive from {server.endpoint} holds no metadata of the locked version")

    if not whole and (described := next((file for file in files if file.has_metadata), None)):
        address, mark, query = described.link.partition("?")
        link = f"{address}.metadata{mark}{query}"
        with suppress(NotFound, Refused):  # proxies pass on the promise of a file that they do not serve
            metadata = Metadata(lenient_text(server.read(link)))
            if metadata.describes(package):
                declared = Declaration(metadata.claims, "registry", url=server.shown(link))
                return FoundPackage(declared, lambda: from_archive().files())
    return from_archive()


def _release_files(server: Server, package: Package) -> list[_File]:
    page, url = server.stream(f"./{segment(package.name)}/", lambda body: body.read(), _ACCEPT)
    listed = _from_json(server, page) if page.lstrip().startswith(b"{") else _from_html(lenient_text(page))
    files = list(listed)
    versions = {version for file in files if (version := _version_in(file.name, package.name))}
    wanted = {package.version} & versions or {each for each in versions if same_version(each, package.version)}
    found = [
        file._replace(link=resolve(url, file.link)) for file in files if _version_in(file.name, package.name) in wanted
    ]
    if not found:
        raise NotFound(f"{server.endpoint} does not have the locked version", "lock a version that it has")
    return sorted(found, key=lambda file: file.cost)


def _from_json(server: Server, page: bytes) -> Iterator[_File]:
    for file in items(server.as_json(page), "files"):
        if (name := string_at(file, "filename")) and (link := string_at(file, "url")):
            size = file.get("size")
            has_metadata = bool(file.get("core-metadata") or file.get("dist-info-metadata"))
            yield _File(name, link, has_metadata, size if isinstance(size, int) else 0)


def _from_html(page: str) -> Iterator[_File]:
    base = ""
    for tag, rest in _TAG.findall(page):
        attributes = {name.lower(): unescape("".join(values)) for name, *values in _ATTRIBUTE.findall(rest)}
        link = attributes.get("href", "")
        if tag.lower() == "base":
            base = link
        elif link:
            promise = attributes.get("data-core-metadata", attributes.get("data-dist-info-metadata", "false"))
            name = unquote(without_secrets(link).rpartition("/")[2])
            yield _File(name, resolve(base, link) if "://" in base else link, promise != "false")


def _version_in(filename: str, name: str) -> str | None:
    """The version in the name of one of this package's wheels or sdists."""
    if filename.endswith(".whl"):
        project, _, rest = filename.partition("-")
        return rest.partition("-")[0] if python_name(project) == name else None
    if sdist := _SDIST.fullmatch(filename):
        for dash in re.finditer("-", sdist[1]):
            if python_name(sdist[1][: dash.start()]) == name:
                return sdist[1][dash.end() :]
    return None
