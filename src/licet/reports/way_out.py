"""The commands that a failed run suggests: `licet fix` and `licet accept`. Each is safe to paste into a shell."""

import posixpath
import re
import shlex
from collections import Counter
from collections.abc import Sequence

from licet.analysis.acceptance import acceptances
from licet.errors import LicetError
from licet.expressions import NOASSERTION
from licet.model.results import FailOn, PackageResult, ProjectResult, Report
from licet.model.tuples import NamedTuple
from licet.pipeline import Settings
from licet.policy.addresses import is_address
from licet.policy.loading import POLICY_FILE
from licet.reports import findings, statements
from licet.terminal import plain

_FIXABLE_ECOSYSTEMS = ("npm", "cargo", "pypi")
_SBOM_FORMATS = ("cyclonedx", "spdx")  # found only where they are named
_MAX_NAMES = 20  # in one command
_MAX_NAME_LENGTH = 250
# A name that `licet accept` takes neither for a flag, nor for a purl, nor for a name with its version: `@zq/plot`.
_PLAIN_NAME = r"(?!pkg:)@?[A-Za-z0-9][A-Za-z0-9._/:-]*"
_REASON = '--reason "..."'


class Step(NamedTuple):
    """One thing that the reader can do."""

    sentence: str
    command: str | None = None


def steps(report: Report, settings: Settings | None = None, *, fix: bool = True, accept: bool = True) -> list[Step]:
    """Returns the ways to end what blocks by its license.

    The commands repeat the paths and flags of `settings`. Without them, they have those that the report shows to be
    needed, at the top of the repository.
    """
    blocked = [(project, findings.blocked_by_license(project.results)) for project in report.projects]
    blocked = [(project, results) for project, results in blocked if results]
    if settings is None:
        settings = _settings_behind(report, blocked)
    found = []
    if fix and any(_is_fixable(project, result) for project, results in blocked for result in results):
        found += _fix_step(settings)
    if not accept:
        return found

    acceptable = []
    elsewhere = []
    for project, results in blocked:
        for result in results:
            if result.by_org_policy:
                elsewhere.append(report.org_policy)
            elif project.policy and is_address(project.policy[0]):
                elsewhere.append(project.policy[0])
            elif _is_acceptable(result):
                acceptable.append(result)
    if acceptable:
        found += _accept_step(report, acceptable, settings)
    for policy in dict.fromkeys(elsewhere):
        found.append(Step(f"What {policy} blocks can be accepted only in that policy."))
    return found


def accept_command(result: PackageResult) -> str | None:
    """Returns the command that accepts one finding, without a run's flags. None if its name alone does not serve."""
    name = result.package.name
    if result.by_org_policy or not re.fullmatch(_PLAIN_NAME, name) or not _is_acceptable(result):
        return None
    return _command("accept", [name], _REASON)


def _is_fixable(project: ProjectResult, result: PackageResult) -> bool:
    package = result.package
    has_other_versions = package.ecosystem in _FIXABLE_ECOSYSTEMS and package.origin.kind == "registry"
    return has_other_versions and project.format not in _SBOM_FORMATS


def _is_acceptable(result: PackageResult) -> bool:
    if len(result.purl) > _MAX_NAME_LENGTH:
        return False
    try:
        acceptances(result, digest_of=lambda path: None)
    except LicetError:
        return False
    return True


def _fix_step(settings: Settings) -> list[Step]:
    arguments = [*_paths(settings), *_source_flags(settings._replace(offline=False))]
    if settings.org_policy:
        arguments.append(f"--org-policy={settings.org_policy}")
    if isinstance(settings.base, str):
        arguments.append(f"--base={settings.base}")
    if settings.fail_on == "review":
        arguments.append("--fail-on=review")
    command = _command("fix", arguments)
    if command is None:
        return []
    return [Step("To ask the registry for versions that pass:", command)]


def _accept_step(report: Report, results: Sequence[PackageResult], settings: Settings) -> list[Step]:
    names = _names(report, results)
    what = "what blocks"
    denied = [result for result in report.results if result.verdict == "denied"]
    if len(names) > _MAX_NAMES and denied == list(results):
        what = f"all {len(names):,} denied packages"
        names = ["--all"]
    elif len(names) > _MAX_NAMES:
        what = f"the first {_MAX_NAMES} of {len(names):,} packages"
        names = names[:_MAX_NAMES]
    arguments = [*names, *(f"--path={path}" for path in _paths(settings)), *_source_flags(settings)]
    command = _command("accept", arguments, _REASON)
    if command is None:
        return []
    return [Step(f"To accept {what}, give your reason in the place of the dots:", command)]


def _names(report: Report, results: Sequence[PackageResult]) -> list[str]:
    """Returns the shortest words that name these findings and no others: a name, or else a purl with its version."""
    wanted = Counter((result.package.ecosystem, result.package.name) for result in results)
    namesakes = Counter(result.package.name for result in report.results if result.is_finding or result.is_unchecked)
    names = []
    for result in results:
        package = result.package
        is_exact = wanted[package.ecosystem, package.name] == namesakes[package.name]
        if is_exact and re.fullmatch(_PLAIN_NAME, package.name):
            names.append(package.name)
        else:
            names.append(result.purl)
    return list(dict.fromkeys(names))


def _paths(settings: Settings) -> list[str]:
    if list(settings.paths) == ["."]:
        return []
    paths = []
    for path in settings.paths:
        if path.startswith("-"):
            path = f"./{path}"
        paths.append(path)
    return paths


def _source_flags(settings: Settings) -> list[str]:
    is_set = {"--offline": settings.offline, "--verify": settings.verify, "--deep": settings.deep}
    flags = [flag for flag, given in is_set.items() if given]
    if settings.policy:
        flags.insert(0, f"--policy={settings.policy}")
    return flags


def _command(name: str, arguments: Sequence[str], ending: str = "") -> str | None:
    """None if a path has characters that a report would escape, so that the pasted command would name another."""
    command = f"{shlex.join(['licet', name, *arguments])} {ending}".rstrip()
    if plain(command) != command:
        return None
    return command


def _settings_behind(report: Report, blocked: Sequence[tuple[ProjectResult, list[PackageResult]]]) -> Settings:
    """Returns settings under which a check at the top of the repository has the same findings."""
    projects = [project for project, _ in blocked]
    results = [result for _, results in blocked for result in results]
    paths = ["."]
    named_policies = [project.policy[0] for project in projects if _has_named_policy(project)]
    if named_policies or any(project.format in _SBOM_FORMATS for project in projects):
        paths = [project.lockfile for project in projects]
    fail_on: FailOn = "deny"
    if any(result.verdict == "review" for result in results):
        fail_on = "review"
    return Settings(
        paths=paths,
        policy=next(iter(named_policies), None),
        verify=any(_is_overruled(result) for result in results),
        deep=any(_needs_deep(result) for result in results),
        fail_on=fail_on,
        org_policy=report.org_policy,
    )


def _has_named_policy(project: ProjectResult) -> bool:
    """Whether a project's policy is one that a search from its lockfile upwards would not find."""
    if not project.policy:
        return False
    folder, name = posixpath.split(project.policy[0])
    is_above = not folder or project.lockfile.startswith(f"{folder}/")
    return name not in (POLICY_FILE, "pyproject.toml") or not is_above


def _is_overruled(result: PackageResult) -> bool:
    return sum(statement.type == "declared" for statement in result.licenses) > 1


def _needs_deep(result: PackageResult) -> bool:
    """Whether the finding comes from files that are not read by default, because the package's statement is clear."""
    declared = statements.declared(result)
    if declared is None or NOASSERTION in declared.expression or "vague" in declared.expression:
        return False
    return declared.expression != result.expression or bool(result.unclear)
