"""How an ecosystem describes itself in the table.

Every run imports every description, but needs the readers and the source of only one or two. So each function in a
description imports the code that it stands for when it is called.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.project_files import ProjectFiles, has_content, is_beside, line_in_code
from licet.ecosystems.common.source import PackageSource
from licet.model.licenses import ListRule
from licet.model.tuples import NamedTuple

if TYPE_CHECKING:
    from licet.ecosystems.common.releases import Releases
    from licet.network.client import Client

SBOM_ADVICE = "a CycloneDX or SPDX JSON file, and name that file as a path"


class Format(NamedTuple):
    """A lockfile format: the names of its files, and the function that reads one."""

    name: str  # as reports show it
    lockfiles: tuple[str, ...]  # file names, in which `*` stands for any text
    manifests: tuple[str, ...]  # the names of the other files that bear on the result
    read: Callable[[LockfileDocument], Graph]
    ecosystem: str | None = None  # filled in from the table; None for an SBOM, which may mix them
    # For a format that has no file name of its own. Given the text of a file that the user named: whether it is one.
    recognizes: Callable[[str], bool] | None = None
    # An upgrade of licet must not fail a run only because it reads more files. So in every format that release 0.1.0
    # did not read, a fault or an unresolved package makes the file count as unchecked, and is no error.
    gaps_are_unchecked: bool = True


class DependencyFile(NamedTuple):
    """A kind of file that asks for dependencies and is no lockfile, such as package.json."""

    patterns: tuple[str, ...]  # a file's name, or `folder/name`; `*` stands for any text in a name
    advice: str  # how to get a lockfile for it; FILE stands for the file's name
    # Given the file's path: whether it asks for anything.
    has_dependencies: Callable[[ProjectFiles, str], bool] = has_content
    # Given the file's path and that of a lockfile in its folder or above: whether the lockfile stands for it.
    is_locked_by: Callable[[ProjectFiles, str, str], bool] = is_beside
    # Given the file's text, its path and a dependency's name: the line that asks for it.
    line_of: Callable[[str, str, str], int | None] = line_in_code
    # How the file itself is read where no lockfile stands for it. None if it cannot be.
    format: Format | None = None
    # Given the file's path: whether `format` can be used on it. If not, it is unchecked, with the `advice`.
    is_readable: Callable[[ProjectFiles, str], bool] = lambda files, path: True


class Ecosystem(NamedTuple):
    """One row of the table: all that the rest of licet knows of an ecosystem."""

    name: str  # its purl type
    formats: tuple[Format, ...]
    source: Callable[[str, ProjectContext], PackageSource]  # given `name` and the project
    dependency_files: tuple[DependencyFile, ...] = ()
    aliases: tuple[str, ...] = ()  # what people write for `name` by mistake
    list_rule: ListRule = ListRule()  # what several licenses in one manifest mean
    # Given a version: a key that sorts as the ecosystem orders versions, or None for a text that is no version.
    version_key: Callable[[str], Any] | None = None
    releases: "Callable[[ProjectContext, Client], Releases] | None" = None  # for `fix` and `upgrades`
    superseded: tuple[tuple[str, str], ...] = ()  # a lockfile's name, and the one beside it that is used instead
    installed_folders: tuple[str, ...] = ()  # names that only its tools give to a folder
    installed_marks: tuple[str, ...] = ()  # files that its tools leave in a folder that they fill
    vendor_marks: tuple[str, ...] = ()  # the same, but only in a folder with a name like `vendor`
