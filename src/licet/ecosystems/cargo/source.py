"""Crates: vendored, in Cargo's home, or from a sparse index."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any

from licet.ecosystems.cargo.config import CargoConfig
from licet.ecosystems.cargo.installed import InstalledCrates
from licet.ecosystems.cargo.manifest import cargo_claims
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.public_hosts import public_host
from licet.ecosystems.common.source import PackageSource, download
from licet.errors import FileError, Unavailable
from licet.fs.files import Tree, join
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.parsing.documents import lenient_text, parse_toml
from licet.parsing.values import string_at, table

if TYPE_CHECKING:
    from licet.network.client import Client

MANIFEST = "Cargo.toml"
_FIELD = r"^[ \t]*license"
_MOST_FOLDERS = 20_000


class CargoSource(PackageSource):
    @cached_property
    def _config(self) -> CargoConfig:
        return CargoConfig(self.context)

    @cached_property
    def _installed(self) -> InstalledCrates:
        return InstalledCrates(self.context, self._config)

    def installed(self, package: Package) -> Iterable[PackageFiles]:
        return self._installed.candidates(package)

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        """A git repository is searched for the crate, as Cargo does: the lockfile does not say where it lies."""
        for folder in _crate_folders(contents.tree, package.name) if contents.inherits else [contents.root]:
            crate = contents._replace(root=folder)
            with suppress(FileError):  # repositories hold templates and broken test crates
                text = crate.text(MANIFEST) or ""
                if package.name in text and (claims := _claims(package, text, crate)) is not None:
                    return crate.found_with(claims, MANIFEST, text, _FIELD)
        return None

    def public_registry(self) -> str:
        return f"https://index.{public_host('cargo')}/"

    def is_public(self, url: str) -> bool:
        return super().is_public(url.removeprefix("sparse+"))

    def registry_of(self, package: Package) -> tuple[str | None, ...]:
        return (self._config.index(package.origin.url),)

    def user_settings(self) -> NetworkSettings:
        return self._config.user_settings()

    def authorization(self, url: str, package: Package) -> str | None:
        return self._config.token(url, self.trust)

    def from_registry(self, package: Package, client: Client) -> FoundPackage:
        from licet.ecosystems.cargo.index import download_link
        from licet.fs.archives import first_member

        index = self._config.index(package.origin.url)
        if index and not index.startswith("sparse+"):
            raise Unavailable(
                "its registry has a git index, which licet does not read",
                "run `cargo fetch`, or configure the registry's sparse index",
            )
        server = self.connect(self.registry_address(index and index.removeprefix("sparse+")), package, client)
        link = download_link(server, package)
        data, _ = server.stream(link, lambda body: first_member(body, lambda path: path.partition("/")[2] == MANIFEST))
        claims = _claims(package, lenient_text(data or b""))
        if claims is None:
            raise Unavailable(f"the archive from {server.endpoint} holds no manifest of the locked version")
        return FoundPackage(Declaration(claims, "registry", url=server.shown(link)), lambda: download(server, link))


def _claims(package: Package, text: str, crate: PackageFiles | None = None) -> tuple[Claim, ...] | None:
    """None if the manifest is another crate's. `crate` is where to look for a workspace to inherit from."""
    manifest = _parse_head(text)
    fields = table(manifest, "package") or table(manifest, "project")
    if fields.get("name") != package.name:
        return None
    inherited = [key for key in ("version", "license", "license-file") if table(fields, key)]
    root, workspace = _workspace(crate) if inherited and crate else ("", {})
    version = workspace.get("version") if "version" in inherited else fields.get("version", "0.0.0")
    if version != package.version:
        return None
    if crate and (file := string_at(workspace, "license-file")):  # it is relative to the workspace's root
        workspace = workspace | {"license-file": posixpath.relpath(f"/{join(root, file)}", f"/{crate.root}")}
    return cargo_claims(fields, workspace)


def _parse_head(text: str) -> dict[str, Any]:
    """A published manifest opens with [package]; what follows can be ten times as long, and is not needed."""
    if text.startswith("# THIS FILE IS AUTOMATICALLY GENERATED") and (end := re.search(r"\n\n\[(?!package\])", text)):
        with suppress(FileError):
            if "package" in (head := parse_toml(text[: end.start()], MANIFEST)):
                return head
    return parse_toml(text, MANIFEST)


def _workspace(crate: PackageFiles) -> tuple[str, dict[str, Any]]:
    """The folder and the [workspace.package] table of the workspace that a crate belongs to."""
    for folder in crate.tree.upwards(crate.root):
        manifest = parse_toml(crate._replace(root=folder).text(MANIFEST) or "", MANIFEST)
        if "workspace" in manifest:
            return folder, table(manifest, "workspace", "package")
    return "", {}


def _crate_folders(tree: Tree, name: str) -> Iterator[str]:
    """The folders that hold a manifest, the likely ones first."""
    pending, unlikely = [""], []
    for folder in pending:
        entries = tree.entries(folder)
        if MANIFEST in entries:
            if name.endswith(posixpath.basename(folder)):
                yield folder
            else:
                unlikely.append(folder)
        if len(pending) < _MOST_FOLDERS:
            pending += [join(folder, entry) for entry, is_folder in entries.items() if is_folder and entry[0] != "."]
    yield from unlikely
