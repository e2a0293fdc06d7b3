"""Pods: their specifications, as JSON or as Ruby that is never run, and their files in the Pods folder."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from licet.ecosystems.cocoapods.installed import SPEC_ENDINGS, Pods, SpecRepositories
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.errors import Unavailable
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Package
from licet.parsing import ruby
from licet.parsing.documents import parse_json
from licet.parsing.values import string_at, table

_LICENSE = "licenses?"
_FIELD = rf'"{_LICENSE}"\s*:|{ruby.assignment(_LICENSE)}'


class CocoapodsSource(PackageSource):
    @cached_property
    def _pods(self) -> Pods:
        return Pods(self.context)

    @cached_property
    def _repositories(self) -> SpecRepositories:
        return SpecRepositories(self.context)

    def find_installed(self, package: Package) -> FoundPackage | None:
        """A pod's specification lies apart from its files, and either may be missing."""
        if not re.fullmatch(r"[^./\\][^/\\]*@[\w+-][\w.+-]*", package.label):
            return None
        files = self._pods.files_of(package)
        for folder, path in self._specifications(package, is_installed=files is not None):
            if copy := _specified(folder, path, files):
                return copy
        if files and self._pods.folder and (acknowledged := self._pods.acknowledged(package.name)):
            stated, path, line = acknowledged
            claims = (Claim("license", stated),) if stated else ()
            return FoundPackage(
                Declaration(claims, files.source, self._pods.folder.location(path, line)), lambda: files
            )
        return files.found_with(()) if files else None

    def read(self, package: Package, contents: PackageFiles) -> FoundPackage | None:
        """A source repository. With no specification in it, its license files are all there is."""
        copies = (_specified(contents, package.name + ending, contents) for ending in SPEC_ENDINGS)
        return next(filter(None, copies), None) or contents.found_with(())

    def _specifications(self, package: Package, *, is_installed: bool) -> Iterator[tuple[PackageFiles, str]]:
        if package.origin.kind == "registry":
            yield from self._repositories.specifications(package)
        elif is_installed and self._pods.folder:
            yield from ((self._pods.folder, f"Local Podspecs/{package.name}{ending}") for ending in SPEC_ENDINGS)


def _specified(folder: PackageFiles, path: str, files: PackageFiles | None) -> FoundPackage | None:
    """What the specification at a path declares. A license is a name, or has a `type`, a `file` and a `text`."""
    if (text := folder.text(path)) is None:
        return None
    license = _license_in_json(text, path) if path.endswith(".json") else _license_in_ruby(text)
    file, stated = string_at(license, "file"), string_at(license, "type") or string_at(license, "text")
    claims = (Claim("license", stated),) if stated else (Claim("file", file),) if file else ()

    def contents() -> PackageFiles:
        if files is None:
            raise Unavailable("only its specification is installed", "run `pod install`")
        return files._replace(listed=(file,) if file else ())

    return folder.found_with(claims, path, text, _FIELD)._replace(files=contents)


def _license_in_json(text: str, path: str) -> dict[str, Any]:
    specification = table(parse_json(text, path))
    license = specification.get("license") or specification.get("licenses")
    return license if isinstance(license, dict) else {"type": license}


def _license_in_ruby(text: str) -> dict[str, Any]:
    return ruby.hash_of(text, _LICENSE) or {"type": " AND ".join(ruby.strings_of(text, _LICENSE) or ())}
