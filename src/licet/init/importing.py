"""Finds another tool's configuration, and hands it to its importer."""

import posixpath

from licet.errors import FileError, LicetError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.init import cargo_deny
from licet.init.cargo_deny.coverage import judged_lockfiles
from licet.init.draft import Draft, ImportNote
from licet.init.survey import Survey
from licet.limits import MIB
from licet.model.diagnostics import Location
from licet.terminal import counted

_YAML_SUFFIXES = (".yml", ".yaml")
_MAX_NAMED_FILES = 3


def import_file(survey: Survey, path: str) -> Draft:
    """Returns the policy that the configuration at `path` amounts to. Raises LicetError if it has none."""
    if survey.tree.read_bytes(path, MIB) is None:
        raise FileError("there is no such file", at=Location(path), hint="check the path")
    draft = _import(survey, path)
    if draft is None:
        hint = "name a deny.toml with [licenses], or a dependency review workflow or file with a list of licenses"
        raise FileError("the file has no license settings to import", at=Location(path), hint=hint)
    return draft


def import_first_found(survey: Survey) -> tuple[Draft | None, list[ImportNote]]:
    """Returns the policy of the first configuration that has license settings, if any, and notes on the others.

    Raises FileError for a configuration that is faulty.
    """
    draft = None
    notes = []
    others = []
    for path in _cargo_deny_files(survey) + _dependency_review_files(survey.tree):
        if not path.endswith(_YAML_SUFFIXES) and survey.paths and not judged_lockfiles(survey, path):
            notes.append(ImportNote(Location(path), "all of it: there is no Cargo.lock here for it to judge"))
        elif draft is None:
            draft = _import_found(survey, path)
            if draft is None:
                notes.append(ImportNote(Location(path), "all of it: it has no list of licenses of its own"))
        elif path not in draft.source_files:
            others.append(path)
    for path in others[:_MAX_NAMED_FILES]:
        notes.append(ImportNote(Location(path), f"all of it: `licet init --force --from {path}` imports it"))
    if len(others) > _MAX_NAMED_FILES:
        more = counted(len(others) - _MAX_NAMED_FILES, "more such file")
        notes[-1] = notes[-1]._replace(text=f"{notes[-1].text}; and {more}")
    return draft, notes


def _import_found(survey: Survey, path: str) -> Draft | None:
    """The user did not ask for this file, so an error also says how to do without it."""
    try:
        return _import(survey, path)
    except LicetError as error:
        hint = f"{error.hint}, or start without it: `licet init --fresh`"
        raise FileError(error.message, at=error.at, hint=hint) from None


def _import(survey: Survey, path: str) -> Draft | None:
    if not path.endswith(_YAML_SUFFIXES):
        return cargo_deny.import_from(survey, path)
    from licet.init import dependency_review  # imported on use, since PyYAML is slow to load

    return dependency_review.import_from(survey, path)


def _cargo_deny_files(survey: Survey) -> list[str]:
    """Those in the policy's folder or above it, then those beside a Cargo.lock."""
    tree = survey.tree
    folders = list(tree.upwards(survey.folder))
    for project in survey.projects:
        if project.lockfile.ecosystem == "cargo" and not survey.fixture_folder(project.lockfile.path):
            folders.append(posixpath.dirname(project.lockfile.path))

    paths = []
    for folder in dict.fromkeys(folders):
        for name in cargo_deny.FILE_NAMES:
            path = join(folder, name)
            if posixpath.basename(path) in tree.entries(posixpath.dirname(path)):
                paths.append(path)
    return list(dict.fromkeys(paths))


def _dependency_review_files(tree: Tree) -> list[str]:
    """The workflows that mention the action, then files such as .github/dependency-review-config.yml."""
    github = join(tree.top, ".github")
    paths = []
    for path in _yaml_files(tree, join(github, "workflows")):
        content = tree.read_bytes(path) or b""
        if b"dependency-review-action" in content.lower():
            paths.append(path)
    for path in _yaml_files(tree, github):
        if "dependency-review" in path.replace("_", "-"):
            paths.append(path)
    return paths


def _yaml_files(tree: Tree, folder: str) -> list[str]:
    return [join(folder, name) for name in tree.entries(folder) if name.endswith(_YAML_SUFFIXES)]
