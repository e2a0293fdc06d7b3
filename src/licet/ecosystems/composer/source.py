"""Composer packages. composer.lock states their licenses; vendor/ has the texts, and serves an SBOM's components."""

from collections.abc import Iterator
from functools import cached_property

from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.composer.manifest import MANIFEST, vendor_folder
from licet.fs.paths import escapes, join
from licet.model.packages import Package
from licet.parsing.documents import parse_json
from licet.parsing.values import Table, items, string_at, table

_INSTALLED_JSON = "composer/installed.json"  # in the vendor folder
_LICENSE_FIELD = r'"license"\s*:'


class ComposerSource(PackageSource):
    """Finds packages in the project's vendor folder. No registry is asked."""

    def installed(self, package: Package) -> Iterator[PackageFiles]:
        """Yields the package's folder, if the locked version is installed there.

        A package's own manifest seldom has a version, so Composer's record of what it installed decides.
        """
        if escapes(package.name):
            return
        record = self._installed_records.get(package.name.lower())
        path = join(self._vendor, package.name)
        install_path = string_at(record, "install-path")
        if install_path:  # plugins install some packages elsewhere
            path = join(self._vendor, "composer", install_path)
        files = self.context.package_files(path)
        if files is None:
            return
        if record is None:
            record = _parse_manifest(files, files.text(MANIFEST) or "{}")
        if _is_locked_version(record, package):
            yield files

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """Returns the package with the license that the composer.json among its files declares."""
        text = files.text(MANIFEST)
        if text:
            claims = license_field_claims(_parse_manifest(files, text))
            return files.found_with(claims, MANIFEST, text, _LICENSE_FIELD)
        # Some archives leave the manifest out. For a folder of the project, Composer's record repeats it.
        if not files.shown:
            return files.found_with(())
        record = self._installed_records.get(package.name.lower(), {})
        return files.found_with(license_field_claims(record))

    @cached_property
    def _vendor(self) -> str:
        manifest = {}
        config = self.context.project_config(join(self.context.directory, MANIFEST))
        if config:
            manifest = parse_json(config.text, config.label)
        return join(self.context.directory, vendor_folder(manifest))

    @cached_property
    def _installed_records(self) -> dict[str, Table]:
        """Composer's record of each package that it installed, by name in lower case."""
        vendor = self.context.package_files(self._vendor)
        if vendor is None:
            return {}
        installed = parse_json(vendor.text(_INSTALLED_JSON) or "[]", join(self._vendor, _INSTALLED_JSON))
        records = {}
        for record in items(installed) or items(installed, "packages"):  # Composer 1 writes a bare list
            name = string_at(record, "name")
            if name:
                records[name.lower()] = record
        return records


def _parse_manifest(files: PackageFiles, text: str) -> Table:
    return table(parse_json(text, join(files.shown or "", MANIFEST)))


def _is_locked_version(record: Table, package: Package) -> bool:
    if package.origin.revision and string_at(record, "source", "reference") != package.origin.revision:
        return False
    version = (string_at(record, "version") or "").removeprefix("v")
    return version != "" and version == package.version.removeprefix("v")
