"""The hashes that an SBOM may state of a package: those that its lockfile has of the very files that are published."""

import posixpath

from licet.ecosystems.common.checksums import Digest, digests
from licet.model.packages import Package
from licet.model.purl import unquote

_ALGORITHMS = ("sha1", "sha256", "sha384", "sha512")  # those that both formats have
_OF_A_RECIPE = ("cocoapods", "conan")  # their lockfiles hash the podspec or the recipe
_SOURCE_ARCHIVES = (".tar.gz", ".zip")


def package_digests(package: Package) -> list[Digest]:
    """Returns the hashes of a package's archive. Of a Python package's several files, that is the source archive."""
    checksum = package.checksum or ""
    # Yarn's bare hex is of the zip that it makes for its cache; npm's own hashes name their algorithm.
    if package.ecosystem in _OF_A_RECIPE or (package.ecosystem == "npm" and "-" not in checksum):
        return []
    if checksum:
        return _usable(checksum)
    by_file = file_digests(package)
    for name, found in by_file.items():
        if len(package.artifacts) == 1 or name.endswith(_SOURCE_ARCHIVES):
            return found
    return []


def file_digests(package: Package) -> dict[str, list[Digest]]:
    """Returns the hashes of each file that the lockfile lists for a package, such as a wheel, by the file's name."""
    by_file = {}
    for artifact in package.artifacts:
        name = unquote(posixpath.basename(artifact.address.partition("#")[0].partition("?")[0]))
        found = _usable(artifact.checksum)
        if name and found:
            by_file[name] = found
    return by_file


def _usable(checksum: str | None) -> list[Digest]:
    return sorted(digest for digest in digests(checksum) if digest.algorithm in _ALGORITHMS)
