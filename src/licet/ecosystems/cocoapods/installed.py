"""Where CocoaPods keeps pods and their specifications: the Pods folder, and the user's spec repositories."""

import os
import re
from collections.abc import Iterator
from functools import cached_property
from hashlib import md5, sha1

from licet import limits
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.fs.paths import join
from licet.fs.user_folders import home
from licet.model.packages import DEFAULT_REGISTRY, Package
from licet.model.tuples import NamedTuple
from licet.parsing.xml import Element, parse_xml

SPEC_ENDINGS = (".podspec.json", ".podspec")

_SUPPORT_FOLDER = "Target Support Files"
_PUBLIC_REPOSITORIES = ("trunk", "master", "cocoapods")
_SHARD_DEPTH = 3
# `  - Core/Part (1.0.0)`. What a pod needs is indented further, and has ranges for versions.
_POD_LINE = r"""(?m)^ {0,2}- ["']?(?P<name>[^\s/()]+)(?:/[^()\n]+)? \((?P<version>[\w.+-]+)\)"""
# `  Core: 0a1b2c3d`
_CHECKSUM_LINE = r"""(?m)^ +["']?(?P<name>[^\s"']+)["']?: ["']?(?P<checksum>\w+)"""


class Acknowledgement(NamedTuple):
    """The license type that CocoaPods copied from a pod's specification, and where in the Pods folder it stands."""

    license: str
    path: str
    line: int


class Pods:
    """The Pods folder. Its Manifest.lock repeats the Podfile.lock that was last installed."""

    def __init__(self, context: ProjectContext) -> None:
        self.folder = context.package_files(join(context.directory, "Pods"))
        self._manifest_lock = ""
        if self.folder:
            self._manifest_lock = self.folder.text("Manifest.lock") or ""

    def files_of(self, package: Package) -> PackageFiles | None:
        """Returns a pod's files; None unless they are the locked version, from the locked specification and commit."""
        if self.folder is None or (package.name, package.version) not in self._installed_versions:
            return None
        if package.origin.revision and package.origin.revision not in self._manifest_lock:
            return None
        installed_checksum = self._installed_checksums.get(package.name)
        if package.checksum and installed_checksum and installed_checksum != package.checksum:
            return None
        return self.folder.below(package.name)

    def acknowledged(self, name: str) -> Acknowledgement | None:
        """Returns what the acknowledgements that CocoaPods wrote say of a pod's license; None if they lack the pod."""
        return self._acknowledgements.get(name)

    @cached_property
    def _installed_versions(self) -> set[tuple[str, str]]:
        pods_section, _, _ = f"\n{self._manifest_lock}".partition("\nDEPENDENCIES:")
        return {(pod["name"], pod["version"]) for pod in re.finditer(_POD_LINE, pods_section)}

    @cached_property
    def _installed_checksums(self) -> dict[str, str]:
        _, _, checksums_section = self._manifest_lock.partition("\nSPEC CHECKSUMS:")
        return {pod["name"]: pod["checksum"] for pod in re.finditer(_CHECKSUM_LINE, checksums_section)}

    @cached_property
    def _acknowledgements(self) -> dict[str, Acknowledgement]:
        """By pod, from the property list of each target."""
        if self.folder is None:
            return {}
        acknowledgements = {}
        for target in self.folder.tree.entries(_SUPPORT_FOLDER):
            path = f"{_SUPPORT_FOLDER}/{target}/{target}-acknowledgements.plist"
            text = self.folder.text(path)
            if not text:
                continue
            plist = parse_xml(text, join(self.folder.shown or "", path), "plist")
            for pod in plist.all("dict", "array", "dict"):
                fields = _plist_fields(pod)
                if "Title" in fields and "License" in fields:
                    stated = fields["License"]
                    acknowledgements[fields["Title"].text] = Acknowledgement(stated.text, path, stated.line)
        return acknowledgements


def _plist_fields(dictionary: Element) -> dict[str, Element]:
    """The children of a `<dict>` are by turns a `<key>` and its value."""
    keys = dictionary.children[0::2]
    values = dictionary.children[1::2]
    return {key.text: value for key, value in zip(keys, values, strict=False)}


class SpecRepositories:
    """The user's clones and caches of spec repositories, by default in `~/.cocoapods/repos`."""

    def __init__(self, context: ProjectContext) -> None:
        pods_home = os.environ.get("CP_HOME_DIR") or home(".cocoapods")
        self._folders = context.folders_at([os.environ.get("CP_REPOS_DIR") or os.path.join(pods_home, "repos")])

    def specifications(self, package: Package) -> Iterator[tuple[PackageFiles, str]]:
        """Yields a folder, and a path in it, for each specification of the locked pod."""
        spec_paths = _spec_paths(package)
        for folder in self._folders:
            for repository in folder.tree.entries(""):
                # The public repository rewrites a file to mark it as deprecated, so its checksum need not fit.
                is_public = repository in _PUBLIC_REPOSITORIES and package.origin == DEFAULT_REGISTRY
                for spec_path in spec_paths:
                    path = f"{repository}/{spec_path}"
                    data = folder.tree.read_bytes(path, limits.MANIFEST)
                    if data and (is_public or sha1(data, usedforsecurity=False).hexdigest() == package.checksum):
                        yield folder, path


def _spec_paths(package: Package) -> list[str]:
    """Where in a repository a pod's specification may lie. A large one shards by the name's hash: `Specs/0/a/1/`."""
    name_hash = md5(package.name.encode("utf-8", "replace"), usedforsecurity=False).hexdigest()
    shard = "/".join(name_hash[:_SHARD_DEPTH])
    return [
        f"{parent}{package.name}/{package.version}/{package.name}{ending}"
        for parent in (f"Specs/{shard}/", "Specs/", "")
        for ending in SPEC_ENDINGS
    ]
