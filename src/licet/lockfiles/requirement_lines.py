"""The line of a manifest on which the project asks for a direct dependency."""

from licet.ecosystems.common.project_files import line_in_code
from licet.errors import FileError
from licet.fs.files import Tree
from licet.lockfiles.formats import kind_of
from licet.model.diagnostics import Location
from licet.model.packages import Requirement


def requirement_location(tree: Tree, requirement: Requirement) -> Location:
    """A requirement's manifest and line. There is no line if the manifest is unreadable or does not have the name."""
    path = requirement.manifest
    kind = kind_of(path)
    try:
        text = tree.read_text(path) or ""
        if kind is None:
            return Location(path, line_in_code(text, path, requirement.name))
        return Location(path, kind.file.line_of(text, path, requirement.name))
    except FileError:
        return Location(path)
