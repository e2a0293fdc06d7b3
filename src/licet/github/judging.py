"""The check of a workflow run: the right files, against the right base, under the right policy."""

import posixpath
from collections.abc import Sequence

from licet import log
from licet.analysis.fixes import find_fixes
from licet.errors import LicetError
from licet.fs.git import Commit, Revision
from licet.github.approvals import find_approver
from licet.github.client import GitHubError
from licet.github.commits import Checkout
from licet.github.event import short_id
from licet.github.inputs import Inputs
from licet.github.new_warnings import new_warnings
from licet.lockfiles.listing import list_files
from licet.lockfiles.own_files import own_files
from licet.model.diagnostics import Diagnostic, Level, Location
from licet.model.fixes import Fix
from licet.model.results import Report
from licet.model.tuples import NamedTuple
from licet.pipeline import Settings, analyse, check
from licet.pipeline.policy_changes import PolicyEffect, PolicyFiles, policy_effect
from licet.pipeline.projects import is_below
from licet.pipeline.run import conclude
from licet.policy.addresses import is_address
from licet.reports import findings
from licet.reports.markdown import Approval

_MAX_FIXES = 3


class EventResult(NamedTuple):
    """A report, and what the Action adds to it."""

    report: Report
    new_warnings: list[Diagnostic]  # those of the report's that the change causes; without a base, all of them
    approval: Approval | None = None
    fixes: Sequence[Fix] = ()
    files_url: str | None = None  # of the commit that the report's lines are from


def check_event(inputs: Inputs, checkout: Checkout) -> EventResult:
    """Returns the result for the checkout. Raises LicetError if nothing can be checked."""
    checkout.require_event_files()
    settings = Settings(
        paths=inputs.paths,
        policy=inputs.policy,
        org_policy=inputs.org_policy,
        policy_token=inputs.policy_token,
        with_edges=checkout.event.pull_request is not None,
        offline=inputs.offline,
        verify=inputs.verify and not inputs.offline,
        fail_on=inputs.fail_on,
        deep=inputs.deep == "all",
        deep_changed=inputs.deep == "changed",
        may_lack_files=inputs.offline and not inputs.is_deep_given,
        resolve_all=inputs.sarif_file is not None,  # code scanning closes each alert that an upload lacks
    )
    base_id = checkout.base()
    log.debug("event %s, checkout %s, base %s", checkout.event.name, checkout.commit or "none", base_id or "none")
    if base_id is None and checkout.event.is_forced:
        return _check_without_base(inputs, settings, "licet cannot tell where this force push forks")
    if base_id is None:
        return _as_a_whole(_with_diagnostics(check(settings), _no_base_notices(inputs, checkout)))
    try:
        base = checkout.revision(base_id)
    except GitHubError as error:
        cause = f"git cannot fetch the base, commit {short_id(base_id)}, and {error.message}"
        return _check_without_base(inputs, settings, cause)

    settings = settings._replace(base=base, policy_from_base=inputs.policy_from_base, only_new=inputs.only_new)
    if isinstance(base, Commit):
        # By its id where git has it, so that a submodule among the paths is not compared with these files.
        settings = settings._replace(base=base.id)
    return _check_against(base, settings, inputs, checkout)


def failure(error: LicetError) -> EventResult:
    """Returns an error as a result, so that it replaces an earlier run's."""
    return EventResult(conclude([], [error.diagnostic()]), new_warnings=[])


def _check_against(base: Revision, settings: Settings, inputs: Inputs, checkout: Checkout) -> EventResult:
    added = []
    try:
        changed_policies = _changed_policies(inputs, checkout, base)
    except GitHubError as error:
        changed_policies = []
        added.append(Diagnostic("no-base", "warning", f"cannot tell whether the policy changes: {error.message}"))
    approver = None
    if changed_policies and inputs.approvers:
        approver = find_approver(checkout.client, checkout.event, inputs.approvers)
    if approver:
        settings = settings._replace(policy_from_base=False)

    analysis = analyse(settings)
    report = analysis.report
    effect = PolicyEffect()
    if changed_policies:
        effect = policy_effect(settings, report)
        added += _policy_diagnostics(changed_policies, effect, settings, approver)

    approval = None
    if settings.policy_from_base and checkout.event.pull_request and findings.blocked_by_license(report.results):
        approval = Approval(inputs.approvers, effect.clears_what_blocks)
    warnings = [diagnostic for diagnostic in added if diagnostic.level == "warning"]
    warnings += new_warnings(analysis, checkout.tree, base)
    fixes = []
    if checkout.event.pull_request and not inputs.offline:
        fixes = [fix for fix in find_fixes(analysis, settings, _MAX_FIXES) if fix.to]
    return EventResult(_with_diagnostics(report, added), warnings, approval, fixes)


def _no_base_notices(inputs: Inputs, checkout: Checkout) -> list[Diagnostic]:
    if checkout.event.name == "push" and (inputs.only_new or inputs.policy_from_base):
        message = "this push has no earlier commit, so everything is judged, under the pushed policy"
        return [Diagnostic("no-base", "notice", message)]
    return []


def _check_without_base(inputs: Inputs, settings: Settings, cause: str) -> EventResult:
    """Judges everything, for an event whose base cannot be had. The head's policy never stands in for the base's."""
    if inputs.policy_from_base:
        hint = "with `policy-from: base`, give the job `contents: read` and a token, then run it again"
        raise LicetError(f"{cause}, so the base's policy cannot be read", hint=hint) from None
    report = check(settings)
    if inputs.only_new:
        report = _with_diagnostics(report, [Diagnostic("no-base", "warning", f"{cause}, so everything is judged")])
    return _as_a_whole(report)


def _as_a_whole(report: Report) -> EventResult:
    return EventResult(report, [diagnostic for diagnostic in report.diagnostics if diagnostic.level == "warning"])


def _changed_policies(inputs: Inputs, checkout: Checkout, base: Revision) -> list[str]:
    """Returns the policy files of the checked paths that differ from the base's."""
    tree = checkout.tree
    # The base's files count too: the change may delete a folder's lockfile along with its policy.
    files = {*base.paths, *list_files(tree, "").paths}
    folders = set()
    for named in inputs.paths:
        path = checkout.tree_path(named)
        if path in files:
            folders.add(posixpath.dirname(path))
        elif is_below(path, ""):
            below = own_files([file for file in files if is_below(file, path)], path).paths
            folders.update([path, *map(posixpath.dirname, below)])
    named_policy = None
    if inputs.policy and is_address(inputs.policy):
        return []  # No file of the repository is in use.
    if inputs.policy:
        named_policy = checkout.tree_path(inputs.policy)
    changed = PolicyFiles(tree, named_policy).differences(PolicyFiles(base, named_policy), folders)
    # A policy that an earlier step made or fetched is no part of the change.
    return [path for path in changed if path in base.paths or checkout.is_committed(path)]


def _policy_diagnostics(
    paths: list[str], effect: PolicyEffect, settings: Settings, approver: str | None
) -> list[Diagnostic]:
    """Returns a diagnostic for each changed policy file. The first says what the change as a whole does."""
    level: Level = "warning"
    if approver:
        level = "notice"
        message = f"this changes the policy, and {approver} approved; the verdicts follow the changed one"
    elif settings.policy_from_base:
        message = "this changes the policy; the verdicts follow the base's"
    else:
        message = "this changes the policy; the verdicts follow the changed one"
    first, *others = paths
    diagnostics = [Diagnostic("policy-changed", level, f"{message}. {effect.describe()}", Location(first))]
    return diagnostics + [Diagnostic("policy-changed", level, message, Location(path)) for path in others]


def _with_diagnostics(report: Report, diagnostics: list[Diagnostic]) -> Report:
    return report._replace(diagnostics=(*diagnostics, *report.diagnostics))
