"""Where CocoaPods keeps pods and their specifications: the Pods folder, and the user's spec repositories."""

import os
import re
from collections.abc import Iterator
from functools import cached_property
from hashlib import md5, sha1

from licet import limits
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.fs.files import join
from licet.fs.user_folders import home
from licet.model.packages import DEFAULT_REGISTRY, Package

SPEC_ENDINGS = (".podspec.json", ".podspec")
_SUPPORT = "Target Support Files"
_PUBLIC = ("trunk", "master", "cocoapods")


class Pods:
    """The Pods folder. Its Manifest.lock is a copy of the Podfile.lock that was last installed."""

    def __init__(self, context: ProjectContext) -> None:
        self.folder = context.package_files(join(context.directory, "Pods"))
        self._manifest = (self.folder.text("Manifest.lock") if self.folder else None) or ""

    def files_of(self, package: Package) -> PackageFiles | None:
        """None unless what was installed is the locked version, from the locked specification and commit."""
        pinned = package.origin.revision or ""
        if not self.folder or (package.name, package.version) not in self._versions or pinned not in self._manifest:
            return None
        if package.checksum and self._checksums.get(package.name, package.checksum) != package.checksum:
            return None
        return self.folder.below(package.name)

    def acknowledged(self, name: str) -> tuple[str, str, int] | None:
        """The license type that CocoaPods copied from a pod's specification, with its file and line."""
        return self._acknowledgements.get(name)

    @cached_property
    def _versions(self) -> set[tuple[str, str]]:
        """Pods are indented once. What they need is indented further, and has ranges for versions."""
        pods = re.split(r"^DEPENDENCIES:", self._manifest, flags=re.MULTILINE)[0]
        return set(re.findall(r"""^ {0,2}- ["']?([^\s/()]+)(?:/[^()\n]+)? \(([\w.+-]+)\)""", pods, re.MULTILINE))

    @cached_property
    def _checksums(self) -> dict[str, str]:
        section = self._manifest.partition("\nSPEC CHECKSUMS:")[2]
        return dict(re.findall(r"""^ +["']?([^\s"']+)["']?: ["']?(\w+)""", section, re.MULTILINE))

    @cached_property
    def _acknowledgements(self) -> dict[str, tuple[str, str, int]]:
        from licet.parsing.xml import parse_xml

        found = {}
        for target in self.folder.tree.entries(_SUPPORT) if self.folder else ():
            path = f"{_SUPPORT}/{target}/{target}-acknowledgements.plist"
            if self.folder and (text := self.folder.text(path)):
                plist = parse_xml(text, join(self.folder.shown or "", path), "plist")
                for entry in plist.all("dict", "array", "dict"):
                    keys, values = entry.children[::2], entry.children[1::2]
                    fields = {key.text: value for key, value in zip(keys, values, strict=False)}
                    if "Title" in fields and "License" in fields:
                        found[fields["Title"].text] = fields["License"].text, path, fields["License"].line
        return found


class SpecRepositories:
    def __init__(self, context: ProjectContext) -> None:
        pods_home = os.environ.get("CP_HOME_DIR") or home(".cocoapods")
        self._folders = context.folders_at([os.environ.get("CP_REPOS_DIR") or os.path.join(pods_home, "repos")])

    def specifications(self, package: Package) -> Iterator[tuple[PackageFiles, str]]:
        """Those with the lockfile's checksum. The public repository also rewrites a file, to mark it as deprecated."""
        name = package.name
        shard = "/".join(md5(name.encode("utf-8", "replace"), usedforsecurity=False).hexdigest()[:3])
        paths = [
            f"{parent}{name}/{package.version}/{name}{ending}"
            for parent in (f"Specs/{shard}/", "Specs/", "")
            for ending in SPEC_ENDINGS
        ]
        for folder in self._folders:
            for repository in folder.tree.entries(""):
                is_its_own = repository in _PUBLIC and package.origin == DEFAULT_REGISTRY
                for path in (f"{repository}/{path}" for path in paths):
                    data = folder.tree.read_bytes(path, limits.MANIFEST)
                    if data and (is_its_own or sha1(data, usedforsecurity=False).hexdigest() == package.checksum):
                        yield folder, path
