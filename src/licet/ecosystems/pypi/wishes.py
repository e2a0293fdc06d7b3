"""What a file that is no lockfile asks for, in one form for requirements files, pyproject.toml and setup.cfg."""

import posixpath
import re

from licet.ecosystems.common import origins
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import OwnProject
from licet.ecosystems.pypi.locked_files import file_name_of
from licet.ecosystems.pypi.requirements import PythonRequirement
from licet.model.diagnostics import Location
from licet.model.packages import DEFAULT_REGISTRY, Origin, Scope
from licet.model.purl import python_name
from licet.model.tuples import NamedTuple

_VERSION_CONTROL_PREFIXES = ("git+", "hg+", "svn+", "bzr+", "git://")
_NAME = r"[a-z0-9](?:[a-z0-9-]*[a-z0-9])?"
_CLAUSE = r"(?:[<>]=?|[!~=]=|===)v?[0-9][\w.*+!-]*"  # >=1.0
# zq_lib-1.0-py3-none-any.whl, zq-lib-1.0.tar.gz
_NAME_AND_VERSION = r"(?P<name>[A-Za-z].*?)-(?P<version>[0-9][^-]*?)(?:-.*\.whl|\.tar\.gz|\.tar\.bz2|\.tgz|\.zip)"
_MAX_FILE_NAME_LENGTH = 255


class Wish(NamedTuple):
    """One requirement of the project's own."""

    requirement: PythonRequirement
    asked_in: str  # the path of the file that has it
    line: int  # in the file under check, which may only include that one
    scope: Scope = "runtime"
    extra: str = ""  # the project's extra that it is for
    checksums: tuple[str, ...] = ()
    via: tuple[str, ...] = ()  # what a compiler's comment says needs it: packages, or such as `-r base.in`


class Wishes:
    """All that one file asks for, with the files that it includes."""

    def __init__(self, document: LockfileDocument) -> None:
        self.document = document
        self.project = OwnProject()
        self.allowed_pythons = ""
        self.packages: list[Wish] = []
        self.folders: list[Wish] = []  # path dependencies, whose `url` is the path as it was written
        self.own_names: set[str] = set()  # of the project and its path dependencies, which no index is asked for
        self.constraints: list[PythonRequirement] = []
        self.overrides: dict[str, str] = {}  # by name, the specifier that replaces all others
        self.allows_prereleases = False
        self.index = DEFAULT_REGISTRY
        self.extra_indexes: list[str] = []
        self.index_by_name: dict[str, Origin] = {}  # for the packages that are tied to one index
        self.paths = [document.path]  # of the files that were read
        self.covers: list[str] = []

    def add(self, wish: Wish, at: Location) -> None:
        """Adds a wish for a package or a folder. One that is malformed is reported, as being `at` a place."""
        requirement = wish.requirement
        if requirement.url and origins.is_folder(origin_of(requirement.url)):
            self.folders.append(wish)
            if not requirement.marker:  # elsewhere, the name may still stand for a package from an index
                self.own_names.add(requirement.name)
        elif is_well_formed(requirement):
            self.packages.append(wish)
        elif requirement.url:
            cause = f"{quoted(requirement.url)} does not name its package"
            self.document.report_unchecked(at, cause, "write it as `NAME @ ADDRESS`")
        else:
            text = quoted(f"{requirement.name} {requirement.specifier}".strip())
            self.document.report_unchecked(at, f"{text} is no requirement", "write it as in `NAME==1.0`")

    def registry_of(self, name: str) -> Origin:
        """Returns the origin of a package that comes from an index."""
        return self.index_by_name.get(name, self.index)


def is_well_formed(requirement: PythonRequirement) -> bool:
    """Returns whether a requirement has a name, and nothing but comparisons of versions in its specifier."""
    clauses = filter(None, re.split(r",|\|\|", requirement.specifier))
    return bool(re.fullmatch(_NAME, requirement.name)) and all(re.fullmatch(_CLAUSE, clause) for clause in clauses)


def origin_of(url: str) -> Origin:
    """Returns the origin for an address as pip takes it: `git+https://git.example.test/zq.git@main#subdirectory=lib`."""
    address, _, fragment = url.partition("#")
    subdirectory = origins.parameters(fragment).get("subdirectory", "")
    if not address.startswith(_VERSION_CONTROL_PREFIXES):
        return origins.archive(address, subdirectory)
    repository, _, revision = address.rpartition("@")
    # An `@` before the path ends a login, as in `git+ssh://git@git.example.test/zq.git`.
    if "/" not in repository.split("://")[-1]:
        repository, revision = address, ""
    return origins.git(repository, revision, subdirectory)


def release_in(url: str) -> tuple[str, str]:
    """Returns the name and the version that an address gives away. Either may be empty."""
    origin = origin_of(url)
    if origin.kind == "git":
        return python_name(posixpath.basename((origin.url or "").rstrip("/")).removesuffix(".git")), ""
    match = re.fullmatch(_NAME_AND_VERSION, file_name_of(url)[:_MAX_FILE_NAME_LENGTH])
    if match is None:
        return "", ""
    return python_name(match["name"]), match["version"]
