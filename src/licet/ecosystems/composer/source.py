"""Composer packages. composer.lock states their licenses; vendor/ has the texts, and serves an SBOM's components."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.fs.files import escapes, join
from licet.model.packages import Package
from licet.parsing.documents import parse_json
from licet.parsing.values import items, string_at, table

MANIFEST = "composer.json"
_INSTALLED = "composer/installed.json"


class ComposerSource(PackageSource):
    def installed(self, package: Package) -> Iterator[PackageFiles]:
        """A package's own manifest seldom has a version, so Composer's record of what it installed decides."""
        if escapes(package.name):
            return
        path = join(self._vendor, package.name)
        record = self._records.get(package.name.lower())
        if record and (moved := string_at(record, "install-path")):  # plugins install some packages elsewhere
            path = join(self._vendor, "composer", moved)
        contents = self.context.package_files(path)
        if contents and _is_locked(record or _manifest(contents)[0], package):
            yield contents

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        manifest, text = _manifest(contents)
        if not text:  # some archives leave it out
            return contents.found_with(
                license_field_claims(self._records.get(package.name.lower(), {}) if contents.shown else {})
            )
        return contents.found_with(license_field_claims(manifest), MANIFEST, text, r'"license"\s*:')

    @cached_property
    def _vendor(self) -> str:
        project = self.context.project_config(join(self.context.directory, MANIFEST))
        settings = parse_json(project.text, project.label) if project else {}
        return join(self.context.directory, string_at(settings, "config", "vendor-dir") or "vendor")

    @cached_property
    def _records(self) -> dict[str, dict[str, Any]]:
        """Composer 1 writes a bare list."""
        vendor = self.context.package_files(self._vendor)
        text = vendor.text(_INSTALLED) if vendor else None
        document = parse_json(text, join(self._vendor, _INSTALLED)) if text else []
        records = items(document) or items(document, "packages")
        return {name.lower(): record for record in records if (name := string_at(record, "name"))}


def _manifest(contents: PackageFiles) -> tuple[dict[str, Any], str]:
    text = contents.text(MANIFEST) or ""
    return table(parse_json(text, join(contents.shown or "", MANIFEST))) if text else {}, text


def _is_locked(record: dict[str, Any], package: Package) -> bool:
    if package.origin.revision and string_at(record, "source", "reference") != package.origin.revision:
        return False
    return (string_at(record, "version") or "").removeprefix("v") == package.version.removeprefix("v") != ""
