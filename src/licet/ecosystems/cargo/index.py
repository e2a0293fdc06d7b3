"""Asks a sparse index for the address and the checksum of a crate's archive. Its entries hold no license."""

from collections.abc import Iterator
from contextlib import suppress

from licet.errors import NotFound, Unavailable
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.network.server import Server
from licet.network.urls import segment
from licet.parsing.values import Table, string_at

_CHECKSUM_MARKER = "{sha256-checksum}"
# What Cargo appends to a download template that has no markers.
_DEFAULT_DOWNLOAD_PATH = "/{crate}/{version}/download"


class _Settings(NamedTuple):
    """An index's config.json."""

    download_template: str
    needs_token: bool  # also for downloads


def needs_token(server: Server) -> bool:
    """Returns whether the index that `server` serves wants its token sent with downloads."""
    return _settings(server).needs_token


def download_link(server: Server, package: Package) -> str:
    """Returns the URL of a crate's archive, from the download template of the index that `server` serves."""
    template = _settings(server).download_template
    name = segment(package.name)
    values = {
        "{crate}": name,
        "{version}": segment(package.version),
        "{prefix}": _index_folder(name),
        "{lowerprefix}": _index_folder(name.lower()),
    }
    if _CHECKSUM_MARKER in template:
        values[_CHECKSUM_MARKER] = segment(package.checksum or indexed_checksum(server, package))

    link = template
    if not any(marker in template for marker in values):
        link = template.rstrip("/") + _DEFAULT_DOWNLOAD_PATH
    for marker, value in values.items():
        link = link.replace(marker, value)
    return link


def _settings(server: Server) -> _Settings:
    return server.client.once(("cargo", server.url, server.authorization), lambda: _fetch_settings(server))


def _fetch_settings(server: Server) -> _Settings:
    with suppress(NotFound):
        settings = server.json("config.json")
        template = string_at(settings, "dl")
        if template:
            return _Settings(template, needs_token=settings.get("auth-required") is True)
    raise Unavailable(f"{server.endpoint} serves no sparse index at that address", "check the registry's address")


def _index_folder(name: str) -> str:
    """Returns the folder of a crate's index file: `2` for `zq`, `3/z` for `zqa`, `zq/li` for `zqlib`."""
    if len(name) <= 2:
        return str(len(name))
    if len(name) == 3:
        return f"3/{name[0]}"
    return f"{name[:2]}/{name[2:4]}"


def indexed_releases(server: Server, package: Package) -> Iterator[Table]:
    """Yields the index's entry for each version of a crate. Its file has one line of JSON for each."""
    file_name = segment(package.name).lower()
    for line in server.read(f"./{_index_folder(file_name)}/{file_name}").splitlines():
        if line.strip():
            yield server.as_json(line)


def indexed_checksum(server: Server, package: Package) -> str:
    """Returns the checksum that the index has for a crate."""
    for release in indexed_releases(server, package):
        checksum = string_at(release, "cksum")
        if checksum and release.get("vers") == package.version:
            return checksum
    raise NotFound(f"{server.endpoint} does not have the locked version", "lock a version that it has")
