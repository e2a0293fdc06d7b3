"""Confirms that the files which a lockfile names for a package are those of the release that it names.

What an index says of a release holds only for that release's files, and an installer fetches the lockfile's.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from licet.ecosystems.common.checksums import compare, digests
from licet.ecosystems.common.document import quoted
from licet.ecosystems.pypi.locked_files import file_name_of, files_of
from licet.ecosystems.pypi.metadata import same_version
from licet.ecosystems.pypi.project_page import DistributionFile, version_in_file_name
from licet.errors import Contradiction, Unavailable
from licet.model.packages import Artifact, Package
from licet.model.purl import unquote
from licet.network.endpoints import endpoint_of
from licet.network.urls import without_secrets

if TYPE_CHECKING:
    from licet.network.trust import Trust

_LOCK_AGAIN = "find out who changed the entry, and lock the package again"
_OBSOLETE_ENDINGS = (".egg", ".exe", ".msi", ".rpm", ".dmg")  # Poetry locks them, and nothing installs them
_MAX_FURTHER_FILES = 32


def confirm(package: Package, listed: Sequence[DistributionFile], *, is_mirror: bool) -> None:
    """Raises Unavailable unless the package's locked files are among those `listed` for its release.

    A mirror of the public index serves the same files at other addresses, so there the hashes decide.
    """
    by_name = {file.name: file for file in listed}
    in_index = []  # the installer looks these up in the index, by name or by hash
    for artifact in files_of(package):
        name = file_name_of(artifact.address)
        if "/" in artifact.address:
            _confirm_address(artifact, by_name.get(name), is_mirror=is_mirror)
        elif name in by_name and compare([artifact.checksum], [by_name[name].checksum]) is False:
            raise unconfirmed(artifact, "has another hash in the index")
        elif name.endswith(_OBSOLETE_ENDINGS):
            continue
        elif name and not _is_of_release(name, package):
            raise unconfirmed(artifact, "is not of this release")
        else:
            in_index.append(artifact)

    # A file may have been deleted from the index since. It cannot be installed then, but one of them must remain.
    published = [file.checksum for file in listed]
    if in_index and all(compare([artifact.checksum], published) is False for artifact in in_index):
        raise Contradiction("its index lists none of the locked hashes for this release", _LOCK_AGAIN)


def is_vouched_for(package: Package, listed: Sequence[DistributionFile], *, is_mirror: bool) -> bool:
    """As `confirm`, for a list that may lack files or hashes. Returns False if it does not settle the matter."""
    artifacts = files_of(package)
    if not artifacts:
        return True
    if not compare([artifact.checksum for artifact in artifacts], [file.checksum for file in listed]):
        return False
    try:
        confirm(package, listed, is_mirror=is_mirror)
    except Unavailable:
        return False
    return True


def locked_among(package: Package, listed: Sequence[DistributionFile]) -> list[DistributionFile]:
    """Returns the listed files that the lockfile names, by their name or by a bare hash."""
    artifacts = files_of(package)
    names = {file_name_of(artifact.address) for artifact in artifacts}
    hashes = digests(*(artifact.checksum for artifact in artifacts if not artifact.address))
    return [file for file in listed if file.name in names or hashes & digests(file.checksum)]


def locked_checksums(package: Package, file: DistributionFile) -> list[str | None]:
    """Returns the checksums that the lockfile has under a listed file's name."""
    return [artifact.checksum for artifact in files_of(package) if file_name_of(artifact.address) == file.name]


def further_files(package: Package, trust: "Trust") -> list[Artifact]:
    """Returns the files to read besides the one that is a package's origin. Raises Unavailable for a stranger.

    Those of the same release on the same server are taken to agree, if the user trusts that server.
    """
    origin_url = package.origin.url or ""
    further = [each for each in files_of(package) if "/" in each.address and each.address != origin_url]
    for artifact in further:
        if "://" not in artifact.address or endpoint_of(artifact.address) != endpoint_of(origin_url):
            raise unconfirmed(artifact, "is on another host than the first")
    try:
        trust.admit(origin_url)
    except Unavailable:  # anyone can publish on a code host
        pass
    else:
        further = [each for each in further if not _is_of_release(file_name_of(each.address), package)]
    if len(further) > _MAX_FURTHER_FILES:
        raise Unavailable(f"the lockfile names no index, and over {_MAX_FURTHER_FILES} files", "lock it with its index")
    return further


def unconfirmed(artifact: Artifact, fault: str) -> Contradiction:
    """Returns the error for a locked file. `fault` completes a sentence about it."""
    return Contradiction(f"the locked file {quoted(file_name_of(artifact.address))} {fault}", _LOCK_AGAIN)


def _confirm_address(artifact: Artifact, file: DistributionFile | None, *, is_mirror: bool) -> None:
    if file is None:
        raise unconfirmed(artifact, "is not among the index's files of this release")
    agrees = compare([artifact.checksum], [file.checksum])
    if agrees is False:
        raise unconfirmed(artifact, "has another hash in the index")
    if unquote(without_secrets(artifact.address)) == unquote(without_secrets(file.url)):
        return
    # Installers check the locked hash, so a file that has the index's hash is the index's file.
    if not agrees or not digests(artifact.checksum):
        raise unconfirmed(artifact, "has another address in the index, and no hash to compare")
    is_path = "://" not in artifact.address
    if not is_mirror and not is_path and endpoint_of(artifact.address) != endpoint_of(file.url):
        raise unconfirmed(artifact, "is on another host than the index's")


def _is_of_release(file_name: str, package: Package) -> bool:
    version = version_in_file_name(file_name, package.name)
    return version is not None and same_version(version.replace("_", "+"), package.version)
