"""Pods: their specifications, and their files in the Pods folder."""

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from licet.ecosystems.cocoapods.installed import SPEC_ENDINGS, Pods, SpecRepositories
from licet.ecosystems.cocoapods.podspecs import read_podspec
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import PackageSource
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Package

# `Zq+UI@1.0-beta`. The name and the version each become a folder's name, so neither has a slash or starts with a dot.
_SAFE_LABEL = r"[^./\\][^/\\]*@[\w+-][\w.+-]*"


class CocoapodsSource(PackageSource):
    """The source of pods. It asks no registry."""

    @cached_property
    def _pods(self) -> Pods:
        return Pods(self.context)

    @cached_property
    def _repositories(self) -> SpecRepositories:
        return SpecRepositories(self.context)

    def find_installed(self, package: Package) -> FoundPackage | None:
        """The pod on this machine, else None. Its specification and its files lie apart, and either may be missing."""
        if not re.fullmatch(_SAFE_LABEL, package.label):
            return None
        files = self._pods.files_of(package)
        for folder, path in self._podspec_paths(package, is_installed=files is not None):
            found = read_podspec(folder, path, pod_files=files)
            if found:
                return found
        if files is None:
            return None
        return self._from_acknowledgements(package, files) or files.found_with(())

    def read(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """The pod in a source repository. With no specification in it, its license files are all there is."""
        for ending in SPEC_ENDINGS:
            found = read_podspec(files, package.name + ending, pod_files=files)
            if found:
                return found
        return files.found_with(())

    def archive_checksums(self, package: Package) -> Sequence[str | None]:
        """None: the checksum in Podfile.lock is that of the specification."""
        return ()

    def _podspec_paths(self, package: Package, *, is_installed: bool) -> Iterator[tuple[PackageFiles, str]]:
        """Each folder, with a path in it, at which the pod's specification may be."""
        if package.origin.kind == "registry":
            yield from self._repositories.specifications(package)
        elif is_installed and self._pods.folder:
            for ending in SPEC_ENDINGS:
                yield self._pods.folder, f"Local Podspecs/{package.name}{ending}"

    def _from_acknowledgements(self, package: Package, files: PackageFiles) -> FoundPackage | None:
        """The pod with the license that CocoaPods copied from its specification when it installed it."""
        acknowledgement = self._pods.acknowledged(package.name)
        if acknowledgement is None or self._pods.folder is None:
            return None
        claims: tuple[Claim, ...] = ()
        if acknowledgement.license:
            claims = (Claim("license", acknowledgement.license),)
        location = self._pods.folder.location(acknowledgement.path, acknowledgement.line)
        return FoundPackage(Declaration(claims, files.source, location), files=lambda: files)
