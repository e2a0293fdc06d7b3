"""The dependencies that a composer.json asks for."""

from licet.ecosystems.common.json_manifest import dependency_lines
from licet.ecosystems.common.project_files import ProjectFiles
from licet.parsing.values import table

_SECTIONS = ("require", "require-dev")


def has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Whether a composer.json asks for more than PHP and its extensions. One that cannot be read may."""
    manifest = files.data(path)
    if manifest is None:
        return True
    names = [name for section in _SECTIONS for name in table(manifest, section)]
    return any(name != "php" and not name.startswith("ext-") for name in names)


def dependency_line(text: str, path: str, name: str) -> int | None:
    """The line of a composer.json that asks for a package."""
    return dependency_lines(text, path, _SECTIONS).get(name)
