"""Pods: their specifications, as JSON or as Ruby that is never run, and their files in the Pods folder."""

import re
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from licet.documents import parse_json
from licet.model import Claim, Declaration, Package
from licet.sources import ruby
from licet.sources.cocoapods.layouts import SPEC_ENDINGS, Pods, SpecRepositories
from licet.sources.contents import Contents, Copy
from licet.sources.ecosystem import Ecosystem
from licet.sources.failures import Unavailable
from licet.values import string_at, table

_LICENSE = "licenses?"
_FIELD = rf'"{_LICENSE}"\s*:|{ruby.assignment(_LICENSE)}'


class Cocoapods(Ecosystem):
    @cached_property
    def _pods(self) -> Pods:
        return Pods(self.site)

    @cached_property
    def _repositories(self) -> SpecRepositories:
        return SpecRepositories(self.site)

    def find_installed(self, package: Package) -> Copy | None:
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
            return Copy(Declaration(claims, files.source, self._pods.folder.location(path, line)), lambda: files)
        return files.copy(()) if files else None

    def read(self, package: Package, contents: Contents) -> Copy | None:
        """A source repository. With no specification in it, its license files are all there is."""
        copies = (_specified(contents, package.name + ending, contents) for ending in SPEC_ENDINGS)
        return next(filter(None, copies), None) or contents.copy(())

    def _specifications(self, package: Package, *, is_installed: bool) -> Iterator[tuple[Contents, str]]:
        if package.origin.kind == "registry":
            yield from self._repositories.specifications(package)
        elif is_installed and self._pods.folder:
            yield from ((self._pods.folder, f"Local Podspecs/{package.name}{ending}") for ending in SPEC_ENDINGS)


def _specified(folder: Contents, path: str, files: Contents | None) -> Copy | None:
    """What the specification at a path declares. A license is a name, or has a `type`, a `file` and a `text`."""
    if (text := folder.text(path)) is None:
        return None
    license = _license_in_json(text, path) if path.endswith(".json") else _license_in_ruby(text)
    file, stated = string_at(license, "file"), string_at(license, "type") or string_at(license, "text")
    claims = (Claim("license", stated),) if stated else (Claim("file", file),) if file else ()

    def contents() -> Contents:
        if files is None:
            raise Unavailable("only its specification is installed", "run `pod install`")
        return files._replace(listed=(file,) if file else ())

    return folder.copy(claims, path, text, _FIELD)._replace(contents=contents)


def _license_in_json(text: str, path: str) -> dict[str, Any]:
    specification = table(parse_json(text, path))
    license = specification.get("license") or specification.get("licenses")
    return license if isinstance(license, dict) else {"type": license}


def _license_in_ruby(text: str) -> dict[str, Any]:
    return ruby.hash_of(text, _LICENSE) or {"type": " AND ".join(ruby.strings_of(text, _LICENSE) or ())}
