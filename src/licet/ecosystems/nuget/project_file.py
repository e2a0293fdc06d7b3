"""An MSBuild project file, such as `Shop.csproj`. Its imports and conditions are not evaluated."""

import re

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import OwnProject
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Scope
from licet.model.tuples import NamedTuple
from licet.parsing.xml import Element, parse_xml

_ENDINGS = (".csproj", ".fsproj", ".vbproj")


class Reference(NamedTuple):
    """A `PackageReference`."""

    name: str
    line: int
    scope: Scope
    is_conditional: bool


class ProjectFile(NamedTuple):
    """What a project file says. `path` is None if there is none."""

    path: str | None
    project: OwnProject
    references: dict[str, Reference]  # by name in lower case
    is_test: bool = False


NO_PROJECT_FILE = ProjectFile(None, OwnProject(), {})


def project_file_beside(document: LockfileDocument) -> ProjectFile:
    """Returns the project file in a lockfile's folder, if there is exactly one."""
    names = [name for name in document.tree.entries(document.folder) if name.endswith(_ENDINGS)]
    if len(names) != 1:
        return NO_PROJECT_FILE
    manifest = document.manifest(names[0], lambda text, path: {"project": parse_project_file(text, path)})
    if manifest is None:
        return NO_PROJECT_FILE
    project_file: ProjectFile = manifest.data["project"]
    return project_file


def parse_project_file(text: str, path: str) -> ProjectFile:
    """Parses a project file. Raises FileError if it is invalid."""
    root = parse_xml(text, path, "Project")
    references = {}
    for group in root.all("ItemGroup"):
        for element in group.all("PackageReference"):
            name = element.attributes.get("Include", "").strip()
            if re.fullmatch(r"[\w.-]+", name):  # not a list, and not computed
                is_conditional = "Condition" in group.attributes or "Condition" in element.attributes
                scope = scope_of(_metadata(element, "PrivateAssets"), _metadata(element, "IncludeAssets"))
                references[name.lower()] = Reference(name, element.line, scope, is_conditional)

    license = None
    for element in root.all("PropertyGroup", "PackageLicenseExpression")[:1]:
        if "$(" not in element.text:
            license = Declaration((Claim("license", element.text),), "manifest", Location(path, element.line))
    name = path.rpartition("/")[2].rpartition(".")[0]
    is_test = root.value("PropertyGroup", "IsTestProject").lower() == "true"
    return ProjectFile(path, OwnProject(name, license), references, is_test)


def scope_of(private_assets: str, included_assets: str) -> Scope:
    """Returns `build` for a reference that is private and cannot be compiled against, as analyzers and tools are.

    Being private is not enough: it keeps a library from the project's consumers, but not out of its own output.
    """
    included = set(re.findall(r"\w+", included_assets.lower()))
    if private_assets.lower() == "all" and included and included.isdisjoint({"all", "compile"}):
        return "build"
    return "runtime"


def _metadata(element: Element, name: str) -> str:
    return element.attributes.get(name) or element.value(name)
