"""The line of a manifest on which the project asks for a direct dependency."""

from licet.ecosystems.common.project_files import line_in_code
from licet.errors import FileError
from licet.fs.files import Tree
from licet.lockfiles.formats import kind_of
from licet.model.diagnostics import Location
from licet.model.packages import Requirement


def requirement_location(tree: Tree, requirement: Requirement) -> Location:
    """The manifest's path and line. It has no line if the manifest cannot be read or does not spell the name out."""
    path = requirement.manifest
    kind = kind_of(path)
    line_of = kind.file.line_of if kind else line_in_code
    try:
        return Location(path, line_of(tree.read_text(path) or "", path, requirement.name))
    except FileError:
        return Location(path)
