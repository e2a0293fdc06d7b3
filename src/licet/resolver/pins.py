"""The digests by which a clarification that is pinned to a file recognizes it."""

from collections.abc import Iterable, Sequence

from licet.model.licenses import LicenseFile

# By a pinned path: the file's SHA-256, and then those that it has with other line ends.
Digests = dict[str, tuple[str, ...]]

# Wheels of one release keep a license file here or beside METADATA, by the age of the tool that built each.
_WHEEL_FOLDER = "licenses/"


def digests_in(files: Iterable[LicenseFile], paths: Sequence[str]) -> Digests:
    """Returns the digests of each of these paths that is among the files."""
    by_path = {file.path: file for file in files}
    digests = {}
    for path in sorted(paths):
        for spelling in (path, _WHEEL_FOLDER + path, path.removeprefix(_WHEEL_FOLDER)):
            if spelling in by_path:
                digests[path] = (by_path[spelling].sha256, *by_path[spelling].other_sha256s)
                break
    return digests
