"""A sparse index, as far as it takes to find a crate's archive. Its entries hold no license."""

from contextlib import suppress

from licet.errors import NotFound, Unavailable
from licet.model.packages import Package
from licet.network.server import Server
from licet.network.urls import segment
from licet.parsing.values import string_at


def download_link(server: Server, package: Package) -> str:
    template = server.client.once(("cargo", server.url, server.authorization), lambda: _template(server))
    name = segment(package.name)
    markers = {
        "{crate}": name,
        "{version}": segment(package.version),
        "{prefix}": _prefix(name),
        "{lowerprefix}": _prefix(name.lower()),
    }
    if "{sha256-checksum}" in template:
        markers["{sha256-checksum}"] = segment(package.checksum or _checksum(server, name, package.version))
    link = (
        template
        if any(marker in template for marker in markers)
        else template.rstrip("/") + "/{crate}/{version}/download"
    )
    for marker, value in markers.items():
        link = link.replace(marker, value)
    return link


def _template(server: Server) -> str:
    """The `dl` template of the index's config.json."""
    with suppress(NotFound):
        if template := string_at(server.json("config.json"), "dl"):
            return template
    raise Unavailable(f"{server.endpoint} serves no sparse index at that address", "check the registry's address")


def _prefix(name: str) -> str:
    return {1: "1", 2: "2", 3: f"3/{name[0]}"}.get(len(name), f"{name[:2]}/{name[2:4]}")


def _checksum(server: Server, name: str, version: str) -> str:
    for line in server.read(f"./{_prefix(name.lower())}/{name.lower()}").splitlines():
        entry = server.as_json(line) if line.strip() else {}
        if entry.get("vers") == version and (checksum := string_at(entry, "cksum")):
            return checksum
    raise NotFound(f"{server.endpoint} does not have the locked version", "lock a version that it has")
