"""Reads the wheels and sdists that a TOML lockfile lists. They are most of its text, so most bypass the parser."""

import re

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.origins import without_credentials
from licet.ecosystems.pypi.platforms import fits_platform
from licet.errors import FileError
from licet.model.packages import Artifact, Package
from licet.model.purl import unquote
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string, table, tables

# A list with one table on each line.
_FILE_LIST = r"\[\n((?: +\{.*\},\n)+)\]"
# A whole line of such a list, as uv, Poetry and PDM write it. An address that may hold a credential does not match.
#     { url = "https://files.example.test/a-1.0.tar.gz", hash = "sha256:0a1b", size = 7, upload-time = "2025" },
_FILE_LINE = (
    r'(?m)^ +\{ ?(?:url|file) = "([^"\\@?\n]*)", hash = "([^"\\\n]+)"'
    r'(?:, size = [0-9]+)?(?:, upload[-_]time = "[^"\\\n]*")? ?\},$'
)
# In the place of a checksum. No lockfile's file has it: a missing hash is None there.
_ANY_FILE = ""


class LockedFiles:
    """Parses a lockfile into `lock`. In it, a number stands for each list of files under `key` that was set aside."""

    def __init__(self, document: LockfileDocument, key: str) -> None:
        self._document = document
        self._key = key
        self._lists: list[list[tuple[str, str]]] = []
        shortened = re.sub(rf"\n{key} = {_FILE_LIST}", self._set_aside, document.text)
        try:
            self.lock = parse_toml(shortened, document.path)
        except FileError:
            self.lock = parse_toml(document.text, document.path)  # to fail on the right line

    def of(self, record: Table) -> tuple[Artifact, ...]:
        """Returns the files of one of the lockfile's packages."""
        listed = record.get(self._key)
        artifacts = artifacts_in([record.get("sdist")])
        if isinstance(listed, int) and 0 <= listed < len(self._lists):
            artifacts += map(Artifact._make, self._lists[listed])
        else:
            artifacts += artifacts_in(listed)
        return that_ship(self._document, artifacts)

    def _set_aside(self, match: re.Match[str]) -> str:
        files = re.findall(_FILE_LINE, match[1])
        if len(files) != match[1].count("\n"):
            return match.group()
        self._lists.append(files)
        return f"\n{self._key} = {len(self._lists) - 1}"


def artifacts_in(files: object) -> list[Artifact]:
    """Returns the files in a parsed list, as any of Python's lockfiles describes them."""
    artifacts = []
    for file in tables(files):
        address = string(file.get("url") or file.get("file") or file.get("filename"))
        if "path" in file:  # told from a bare name in an index by its slash
            artifacts.append(Artifact(f"./{without_credentials(string(file['path']))}", _checksum(file)))
            if not address:
                continue
        artifacts.append(Artifact(without_credentials(address), _checksum(file)))
    return artifacts


def _checksum(file: Table) -> str | None:
    hashes = [f"{algorithm}:{string(digest)}" for algorithm, digest in sorted(table(file, "hashes").items())]
    return string(file.get("hash")) or " ".join(hashes) or None


def that_ship(document: LockfileDocument, artifacts: list[Artifact]) -> tuple[Artifact, ...]:
    """Returns the files that can be installed on a platform that ships; all of them, if none can."""
    platforms = document.targets.platforms
    if not platforms:
        return tuple(artifacts)
    fitting = []
    for artifact in artifacts:
        if any(fits_platform(file_name_of(artifact.address), platform) for platform in platforms):
            fitting.append(artifact)
    return tuple(fitting or artifacts)


def index_artifact(url: str) -> Artifact:
    """Returns what stands for the files of an extra index, from which pip may take any package."""
    return Artifact(without_credentials(url).rstrip("/") + "/", _ANY_FILE)


def extra_indexes_of(package: Package) -> list[str]:
    """Returns the addresses of the indexes that `index_artifact` stands for among a package's files."""
    if package.artifacts and package.artifacts[0].checksum == _ANY_FILE:  # they come first
        return [artifact.address for artifact in package.artifacts if artifact.checksum == _ANY_FILE]
    return []


def files_of(package: Package) -> list[Artifact]:
    """Returns those of a package's artifacts that are files."""
    return [artifact for artifact in package.artifacts if artifact.checksum != _ANY_FILE]


def file_name_of(address: str) -> str:
    """Returns the name of the file at a URL or path."""
    path = address.partition("#")[0].partition("?")[0]
    return unquote(path.rpartition("/")[2])
