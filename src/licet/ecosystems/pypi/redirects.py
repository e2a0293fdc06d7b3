"""Tells a folder that stands in for a third party's package from one that holds the project's own code."""

from licet.detection.filenames import is_license_file
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import OwnProject
from licet.ecosystems.pypi import pyproject
from licet.fs.paths import escapes, join
from licet.model.diagnostics import Location
from licet.parsing.documents import parse_toml

_VENDOR_FOLDERS = frozenset({"vendor", "vendored", "_vendor", "third_party", "third-party", "thirdparty"})


def is_third_party(
    document: LockfileDocument, project: OwnProject, folder: str, line: int | None, *, replaces_a_package: bool
) -> bool:
    """Returns whether a path dependency that is no workspace member is to be judged, from its folder.

    `replaces_a_package` says that a third party's package needs it, or that it overrides one.
    """
    if not replaces_a_package and _VENDOR_FOLDERS.isdisjoint(folder.split("/")):
        return False
    path = document.beside(folder)
    names: dict[str, bool] = {}
    if path != document.folder and (not escapes(path) or escapes(document.folder)):
        names = document.tree.entries(path)
    if not names:
        return False

    stated = pyproject.own_project(document.manifest(join(folder, "pyproject.toml"), parse_toml)).license
    if stated and stated.claims:
        return project.license is None or stated.claims != project.license.claims
    if "PKG-INFO" in names or any(map(is_license_file, names)):
        return True
    document.report_unchecked(
        Location(document.path, line),
        f"the folder {quoted(folder)} seems to stand in for a third party's package, and states no license",
        "state one in its pyproject.toml; if the code is your own, state the project's",
    )
    return False
