"""Finding another tool's configuration, and handing it to its importer."""

import posixpath
from collections.abc import Iterator

from licet.errors import FileError, LicetError
from licet.fs.files import Tree, join
from licet.init import cargo_deny
from licet.init.draft import Draft, Remark
from licet.init.survey import Survey
from licet.limits import MIB
from licet.model.diagnostics import Location

_YAML = (".yml", ".yaml")


def import_named(survey: Survey, path: str) -> Draft:
    if survey.tree.read_bytes(path, MIB) is None:
        raise FileError("there is no such file", at=Location(path), hint="check the path")
    if draft := _import(survey, path):
        return draft
    hint = "name a deny.toml with [licenses], or a dependency review workflow or file with a list of licenses"
    raise FileError("the file has no license settings to import", at=Location(path), hint=hint)


def import_found(survey: Survey) -> tuple[Draft | None, list[Remark]]:
    """The first configuration with license settings, and a remark on each other one."""
    draft, passed_over = None, []
    for path in dict.fromkeys(_candidates(survey)):
        if draft is None:
            try:
                draft = _import(survey, path)
            except LicetError as error:
                hint = f"{error.hint}, or start without it: `licet init --fresh`"
                raise FileError(error.message, at=error.at, hint=hint) from None
            if draft is None:
                passed_over.append(Remark(Location(path), "all of it: it has no list of licenses of its own"))
        elif path not in draft.sources:
            passed_over.append(Remark(Location(path), f"all of it: `licet init --force --from {path}` imports it"))
    return draft, passed_over


def _import(survey: Survey, path: str) -> Draft | None:
    if not path.endswith(_YAML):
        return cargo_deny.import_from(survey, path)
    from licet.init import dependency_review

    return dependency_review.import_from(survey, path)


def _candidates(survey: Survey) -> Iterator[str]:
    tree = survey.tree
    beside_cargo = (posixpath.dirname(p.lockfile.path) for p in survey.projects if p.lockfile.ecosystem == "cargo")
    for folder in dict.fromkeys([*tree.upwards(survey.folder), *beside_cargo]):
        for path in (join(folder, name) for name in cargo_deny.FILES):
            if posixpath.basename(path) in tree.entries(posixpath.dirname(path)):
                yield path
    github = join(tree.top, ".github")
    for path in _yaml_files(tree, join(github, "workflows")):
        if b"dependency-review-action" in (tree.read_bytes(path) or b"").lower():
            yield path
    yield from (path for path in _yaml_files(tree, github) if "dependency-review" in path.replace("_", "-"))


def _yaml_files(tree: Tree, folder: str) -> list[str]:
    return [join(folder, name) for name in tree.entries(folder) if name.endswith(_YAML)]
