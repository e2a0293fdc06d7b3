"""pixi.toml, or `[tool.pixi]` in pyproject.toml: the project, and the packages that it asks for."""

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import OwnProject
from licet.ecosystems.conda.pixi_records import required_names
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Requirement
from licet.model.purl import python_name
from licet.model.tuples import NamedTuple
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string_at, strings, table

_DEPENDENCY_TABLES = ("dependencies", "pypi-dependencies", "host-dependencies", "build-dependencies")


class PixiManifest(NamedTuple):
    """What a workspace's manifest says. Its dictionaries are by each name in Python's normal form."""

    project: OwnProject
    requirements: dict[str, Requirement]  # of every feature and platform
    always_needed: dict[str, Requirement]  # of the default feature, on every platform
    pyproject: str | None = None  # its path, if it is a pyproject.toml


def read_manifest(document: LockfileDocument) -> PixiManifest:
    """Returns the manifest beside a lockfile. It is empty if there is none."""
    manifest = document.manifest("pixi.toml", parse_toml) or document.manifest("pyproject.toml", parse_toml)
    if manifest is None or (manifest.path.endswith("pyproject.toml") and not table(manifest.data, "tool", "pixi")):
        return PixiManifest(OwnProject(), {}, {})
    pixi = table(manifest.data, "tool", "pixi") or manifest.data
    features = [pixi, *map(table, table(pixi, "feature").values())]
    targets = [table(target) for feature in features for target in table(feature, "target").values()]

    def requirements_in(*sections: Table) -> dict[str, Requirement]:
        names = [name for section in sections for key in _DEPENDENCY_TABLES for name in table(section, key)]
        return {python_name(name): Requirement(manifest.path, name) for name in names}

    about = table(manifest.data, "project") | table(pixi, "project") | table(pixi, "workspace")
    license = None
    stated = string_at(about, "license") or string_at(about, "license", "text")
    if stated:
        license = Declaration((Claim("license", stated),), "manifest", Location(manifest.path))
    project = OwnProject(string_at(about, "name"), license, string_at(about, "version"))
    found = PixiManifest(project, requirements_in(*features, *targets), requirements_in(pixi))
    if pixi is manifest.data:
        return found
    # pixi also takes a pyproject.toml's own dependencies, and makes a feature of each extra and group.
    lists = [about.get("dependencies"), *table(about, "optional-dependencies").values()]
    lists += table(manifest.data, "dependency-groups").values()
    for requirements in lists:
        for name in required_names(strings(requirements)):
            found.requirements.setdefault(name, Requirement(manifest.path, name))
    return found._replace(pyproject=manifest.path)
