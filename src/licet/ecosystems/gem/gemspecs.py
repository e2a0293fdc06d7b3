"""The licenses in a .gemspec file, which is Ruby, and so is searched as text and never run."""

import posixpath
from collections.abc import Iterator

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.errors import Unavailable
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.model.licenses import Claim
from licet.model.packages import Package
from licet.parsing import ruby

_LICENSE_ATTRIBUTE = "licenses?"  # s.license = "MIT", or s.licenses = ["MIT"]
_SEARCH_DEPTH = 2  # how many folders deep Bundler looks for a gemspec


def read_installed_gem(package: Package, gem_home: PackageFiles, path: str) -> FoundPackage | None:
    """The gem whose installed specification is at a path in a gem home. None if it is another gem or version."""
    text = gem_home.text(path) or ""
    if ruby.strings_of(text, "name") != [package.name] or ruby.strings_of(text, "version") != [package.version]:
        return None

    def installed_files() -> PackageFiles:
        folder = posixpath.basename(path).removesuffix(".gemspec")
        files = gem_home.below(f"gems/{folder}")
        if files is None:
            raise Unavailable("only its specification is installed")
        return files

    return _found(gem_home, path, text)._replace(files=installed_files)


def read_source_folder(package: Package, files: PackageFiles) -> FoundPackage | None:
    """The gem of a package's name in a source folder or below it, else None.

    The version is not compared: such a gemspec mostly computes it, and the locked commit pins it.
    """
    for path in _gemspec_paths(files.tree, files.root):
        folder, file_name = posixpath.split(path)
        gem = files._replace(root=folder)
        text = gem.text(file_name) or ""
        names = ruby.strings_of(text, "name") or [file_name.removesuffix(".gemspec")]
        if names == [package.name]:
            return _found(gem, file_name, text)
    return None


def _found(files: PackageFiles, path: str, text: str) -> FoundPackage:
    licenses = ruby.strings_of(text, _LICENSE_ATTRIBUTE) or []
    claims = tuple(Claim("license", license) for license in licenses if license)
    return files.found_with(claims, path, text, ruby.assignment(_LICENSE_ATTRIBUTE))


def _gemspec_paths(tree: Tree, root: str) -> Iterator[str]:
    """The gemspecs in a folder, then those in its subfolders, level by level."""
    folders = [root]
    for _ in range(_SEARCH_DEPTH + 1):
        subfolders = []
        for folder in folders:
            for name, is_folder in tree.entries(folder).items():
                if is_folder and not name.startswith("."):
                    subfolders.append(join(folder, name))
                elif not is_folder and name.endswith(".gemspec"):
                    yield join(folder, name)
        folders = subfolders
