"""Proposes `exclude` and `[ships]`. They hide packages, so what nobody asked for is only a comment."""

import posixpath
from collections.abc import Sequence

from licet.init.draft import SHIPS, Draft, ImportNote
from licet.init.survey import Survey, Trial
from licet.model.diagnostics import Location
from licet.model.packages import Lockfile
from licet.pipeline.unchecked import UNCHECKED, unchecked_files
from licet.policy import BUILT_IN

# The folders whose code is seldom a part of the product.
_AUXILIARY_FOLDERS = frozenset(
    (
        *("bench", "benches", "benchmark", "benchmarks", "demo", "demos", "doc", "docs", "e2e", "example", "examples"),
        *("fuzz", "sample", "samples", "scripts", "test", "tests", "tooling", "tools", "website", "xtask"),
    )
)
_FILES_FOR_A_FOLDER = 3  # from this many on, `exclude` names the folder that has no other file
_USUAL_PLATFORMS = ["linux-x64", "linux-arm64", "darwin-arm64", "windows-x64"]


def keep_built_in_rules(draft: Draft, survey: Survey) -> None:
    """Gives an imported policy the rules on lists and fixtures. To extend the built-in one would widen its lists."""
    if draft.is_for_cargo:
        return
    for ecosystem, operator in BUILT_IN.lists.items():
        draft.set(ecosystem, operator, "Several licenses in one manifest are a choice.", table="lists")

    broken = {each.location.path for each in survey.diagnostics if each.location and each.code == UNCHECKED}
    fixtures = [path for path in survey.paths if survey.fixture_folder(path)]
    if draft.checks_dev:
        fixtures = [path for path in fixtures if path in broken]
    if len(fixtures) < len(survey.paths):  # To leave out every lockfile is an error.
        leave_out(draft, survey, fixtures, "test data")


def leave_out(draft: Draft, survey: Survey, paths: Sequence[str], reason: str) -> None:
    """Adds files, or a folder that has only such files, to `exclude`, each with a note for the user."""
    comment = "Not checked. To check one, take it out here, and give its folder a policy of its own if it needs one."
    staying = set(survey.all_paths).difference(paths)
    in_use = {folder for path in staying for folder in survey.tree.upwards(posixpath.dirname(path))}
    in_use.update(survey.tree.upwards(survey.folder))
    by_folder: dict[str, list[str]] = {}
    for path in paths:
        unused = [folder for folder in survey.tree.upwards(posixpath.dirname(path)) if folder not in in_use]
        by_folder.setdefault([path, *unused][-1], []).append(path)

    notes = []
    for folder, files in by_folder.items():
        if len(files) < _FILES_FOR_A_FOLDER:
            notes += [ImportNote(Location(path), reason) for path in files]
        else:
            notes.append(ImportNote(Location(folder), f"{reason} ({len(files):,} files)"))
    draft.add_items("exclude", [survey.as_pattern(note.at.path) for note in notes], comment)
    draft.excluded += notes


def suggest_exclude(draft: Draft, survey: Survey, trial: Trial) -> None:
    """Suggests leaving out the folders of fixtures, examples and docs that have dependency files of their own."""
    if "exclude" in draft:
        return
    paths = [*survey.paths, *unchecked_files(trial.diagnostics)]
    folders = {path: _auxiliary_folder(survey, path) for path in paths}
    if all(folders[path] for path in survey.paths):  # Nothing would be left.
        return
    patterns = sorted({folder for folder in folders.values() if folder})
    if patterns:
        draft.suggest("exclude", patterns, "These folders have dependencies of their own. If they do not ship:")


def suggest_ships(draft: Draft, survey: Survey, trial: Trial) -> None:
    """Suggests those keys of `[ships]` that could narrow one of the lockfiles."""
    lockfiles = [project.lockfile for project in trial.projects]
    packages = [package for lockfile in lockfiles for package in lockfile.packages]
    ecosystems = {lockfile.ecosystem for lockfile in lockfiles if lockfile.packages}

    if "platforms" not in draft and any(package.other_platform or package.is_platform_build for package in packages):
        comment = "Some packages are only for some platforms. All are judged, unless you list those that you ship."
        draft.suggest("platforms", _USUAL_PLATFORMS, comment, table=SHIPS)
    if "features" not in draft and not ecosystems.isdisjoint(("cargo", "pypi")):
        comment = "All of your own features and extras count. If you ship only the default ones:"
        draft.suggest("features", "default", comment, table=SHIPS)
    members = _auxiliary_members(survey, lockfiles)
    if "dev-members" not in draft and members:
        comment = "If these workspace members do not ship, what only they need is dev."
        draft.suggest("dev-members", members, comment, table=SHIPS)


def _auxiliary_members(survey: Survey, lockfiles: Sequence[Lockfile]) -> list[str]:
    folders: set[str | None] = set()
    for lockfile in lockfiles:
        if _auxiliary_folder(survey, lockfile.path) is None:
            folders.update(_auxiliary_folder(survey, f"{member.folder}/") for member in lockfile.members)
    return sorted(folder for folder in folders if folder)


def _auxiliary_folder(survey: Survey, path: str) -> str | None:
    """Returns, as a pattern, the outermost folder of fixtures, examples, docs or tools that holds a file."""
    names = posixpath.dirname(survey.as_pattern(path)).split("/")
    for depth, name in enumerate(names, 1):
        if name.lower() in _AUXILIARY_FOLDERS:
            return "/".join(names[:depth])
    fixtures = survey.fixture_folder(path)
    if fixtures:
        return survey.as_pattern(fixtures)
    return None
