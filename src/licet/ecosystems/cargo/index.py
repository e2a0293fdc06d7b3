"""Asks a sparse index where a crate's archive is. The index's own entries hold no license."""

from contextlib import suppress

from licet.errors import NotFound, Unavailable
from licet.model.packages import Package
from licet.network.server import Server
from licet.network.urls import segment
from licet.parsing.values import string_at

_CHECKSUM_MARKER = "{sha256-checksum}"
# What Cargo appends to a download template that has no markers.
_DEFAULT_DOWNLOAD_PATH = "/{crate}/{version}/download"


def download_link(server: Server, package: Package) -> str:
    """Returns the URL of a crate's archive, from the download template of the index that `server` serves."""
    template = server.client.once(("cargo", server.url, server.authorization), lambda: _download_template(server))
    name = segment(package.name)
    values = {
        "{crate}": name,
        "{version}": segment(package.version),
        "{prefix}": _index_folder(name),
        "{lowerprefix}": _index_folder(name.lower()),
    }
    if _CHECKSUM_MARKER in template:
        values[_CHECKSUM_MARKER] = segment(package.checksum or _fetch_checksum(server, name, package.version))

    link = template
    if not any(marker in template for marker in values):
        link = template.rstrip("/") + _DEFAULT_DOWNLOAD_PATH
    for marker, value in values.items():
        link = link.replace(marker, value)
    return link


def _download_template(server: Server) -> str:
    with suppress(NotFound):
        template = string_at(server.json("config.json"), "dl")
        if template:
            return template
    raise Unavailable(f"{server.endpoint} serves no sparse index at that address", "check the registry's address")


def _index_folder(name: str) -> str:
    """Returns the folder of a crate's index file: `2` for `zq`, `3/z` for `zqa`, `zq/li` for `zqlib`."""
    if len(name) <= 2:
        return str(len(name))
    if len(name) == 3:
        return f"3/{name[0]}"
    return f"{name[:2]}/{name[2:4]}"


def _fetch_checksum(server: Server, name: str, version: str) -> str:
    """A crate's index file has one line of JSON for each version."""
    file_name = name.lower()
    for line in server.read(f"./{_index_folder(file_name)}/{file_name}").splitlines():
        if not line.strip():
            continue
        release = server.as_json(line)
        checksum = string_at(release, "cksum")
        if checksum and release.get("vers") == version:
            return checksum
    raise NotFound(f"{server.endpoint} does not have the locked version", "lock a version that it has")
