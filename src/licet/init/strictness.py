"""Opts in to each stricter key that changes no verdict, here or in a fresh checkout. The others become comments."""

from licet.init.draft import Draft
from licet.init.survey import Survey, Trial, with_license_files
from licet.init.toml_text import TomlValue
from licet.model.packages import DEFAULT_REGISTRY
from licet.model.results import PackageResult
from licet.pipeline.unchecked import unchecked_files
from licet.reports import messages
from licet.reports.formatting import short_list

_MAX_NAMES = 3
_PORTABLE_ARTIFACTS = 2  # one wheel for all platforms, and an sdist


def opt_in(draft: Draft, survey: Survey, trial: Trial) -> None:
    """Adds `unchecked`, `unverified`, `deep` and `unclear` to a draft. `trial` is the check under it so far."""
    judged = [result for result in trial.results if result.verdict != "skipped"]
    out_of_reach = _why_out_of_reach(judged)

    obstacle = _obstacle_to_unchecked(trial)
    _offer(draft, "unchecked", "fail", "A dependency file that is not judged in full fails the run.", obstacle)

    obstacle = out_of_reach
    if survey.has_snapshot():
        obstacle = "this project takes its licenses from licet.lock, so its checks may reach no registry"
    meaning = "Under --verify, a changed package whose license its registry does not confirm fails the run."
    _offer(draft, "unverified", "fail", meaning, obstacle)

    obstacle = obstacle or _obstacle_to_deep(trial, judged)
    _offer(draft, "deep", True, "Read every package's license files, to see the code that it bundles.", obstacle)

    if obstacle:
        obstacle = "it has not been tried on every license file; `licet check --deep` shows what it would deny"
    elif not draft.denies_unknown:
        obstacle = "this policy lets even an unknown license pass"
    with_unclear_text = [result for result in judged if result.unclear and result.package.scope != "dev"]
    if with_unclear_text:
        obstacle = f"it would deny {_names(with_unclear_text)}"
    _offer(draft, "unclear", "deny", "Text in a license file that may add a term blocks the package.", obstacle)


def _offer(draft: Draft, key: str, value: TomlValue, meaning: str, obstacle: str | None) -> None:
    if obstacle is None:
        draft.set(key, value, meaning)
    else:
        draft.suggest(key, value, f"{meaning} Off, because {obstacle}.")


def _obstacle_to_unchecked(trial: Trial) -> str | None:
    unchecked = unchecked_files(trial.diagnostics)
    if not trial.projects:
        return "there is no lockfile to judge yet"
    if unchecked:
        return f"it would fail on {short_list(unchecked, _MAX_NAMES)}"
    for project in trial.projects:
        lockfile = project.lockfile
        if lockfile.versions_from:
            return f"the versions for {lockfile.path} are not locked, but come from {lockfile.versions_from}"
        if lockfile.gaps_are_unchecked and any(package.origin != DEFAULT_REGISTRY for package in lockfile.packages):
            return f"a fresh checkout may not reach the sources that {lockfile.path} names"
    return None


def _why_out_of_reach(judged: list[PackageResult]) -> str | None:
    """Says why a fresh checkout, which has a network but no credentials, may not get every package."""
    if not judged:
        return "there is no package to try it on yet"
    unresolved = [result for result in judged if result.unresolved and not result.package.other_platform]
    if unresolved:
        return f"no source knew {_names(unresolved)}"
    elsewhere = [result for result in judged if not _is_public_or_committed(result)]
    if elsewhere:
        return f"a fresh checkout may not reach the source of {_names(elsewhere)}"
    return None


def _is_public_or_committed(result: PackageResult) -> bool:
    origin = result.package.origin
    return origin == DEFAULT_REGISTRY or origin.kind == "file"


def _obstacle_to_deep(trial: Trial, judged: list[PackageResult]) -> str | None:
    """Only the files on this machine are read, since downloading every package would take minutes."""
    if unchecked_files(trial.diagnostics) or any(project.lockfile.versions_from for project in trial.projects):
        return "a fresh checkout may find other packages for the files that are not locked"
    missing = [result for result in judged if result.unresolved]
    if missing:
        return f"no install on this machine has {_names(missing)}"
    varying = [result for result in judged if _files_may_differ_elsewhere(result)]
    if varying:
        return f"another machine may read other files of {_names(varying)}"
    deep = with_license_files(trial)
    if any(diagnostic.code == "license-files-unread" for diagnostic in deep.diagnostics):
        return "not every package's files are on this machine; try `licet check --deep`"
    pairs = zip(trial.results, deep.results, strict=True)
    changed = [after for before, after in pairs if after.is_finding and after.verdict != before.verdict]
    if changed:
        return f"it has findings on {_names(changed)}, which `licet check --deep` shows"
    if any(diagnostic not in trial.diagnostics for diagnostic in deep.diagnostics):
        return "it has warnings, which `licet check --deep` shows"
    return None


def _files_may_differ_elsewhere(result: PackageResult) -> bool:
    """Each platform has its own wheel. Without Go's module cache, every folder of a module counts as imported."""
    package = result.package
    return len(package.artifacts) > _PORTABLE_ARTIFACTS or package.ecosystem == "golang"


def _names(results: list[PackageResult]) -> str:
    return short_list(dict.fromkeys(messages.name_of(result.package) for result in results), _MAX_NAMES)
