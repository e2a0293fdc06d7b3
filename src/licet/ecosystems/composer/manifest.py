"""A project's composer.json: the dependencies that it asks for, and where it has them installed."""

from licet.ecosystems.common.json_manifest import dependency_lines
from licet.ecosystems.common.project_files import ProjectFiles
from licet.model.packages import Scope
from licet.parsing.values import string_at, table

MANIFEST = "composer.json"
SECTION_SCOPES: dict[str, Scope] = {"require": "runtime", "require-dev": "dev"}


def has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Returns whether a composer.json asks for more than PHP and its extensions. One that cannot be read may."""
    manifest = files.data(path)
    if manifest is None:
        return True
    names = [name for section in SECTION_SCOPES for name in table(manifest, section)]
    return any(name != "php" and not name.startswith("ext-") for name in names)


def dependency_line(text: str, path: str, name: str) -> int | None:
    """Returns the line of a composer.json that asks for a package; None if none does."""
    return dependency_lines(text, path, tuple(SECTION_SCOPES)).get(name)


def vendor_folder(manifest: object) -> str:
    """Returns the folder that Composer installs into, relative to the parsed composer.json that is given."""
    return string_at(manifest, "config", "vendor-dir") or "vendor"
