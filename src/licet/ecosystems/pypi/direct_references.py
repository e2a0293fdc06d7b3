"""Reads the repository, URL or path that an entry of pdm.lock or Pipfile.lock names in place of an index."""

from licet.ecosystems.common import origins
from licet.model.packages import Origin
from licet.parsing.values import Table, string

_VERSION_CONTROL_SYSTEMS = ("git", "hg", "svn", "bzr")
_PDM_PROJECT_ROOT = "file:///${PROJECT_ROOT}/"


def direct_origin(record: Table) -> Origin | None:
    """Returns the origin that a lockfile entry names, or None if the package comes from an index."""
    subdirectory = string(record.get("subdirectory"))
    for system in _VERSION_CONTROL_SYSTEMS:
        if system in record:
            revision = string(record.get("revision") or record.get("ref"))
            return origins.git(string(record[system]), revision, subdirectory)

    address = string(record.get("url") or record.get("file") or record.get("path"))
    if not address:
        return None
    return origins.archive(address.removeprefix(_PDM_PROJECT_ROOT), subdirectory)
