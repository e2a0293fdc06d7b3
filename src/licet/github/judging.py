"""The check of a workflow run: the right files, against the right base, under the right policy."""

import posixpath

from licet import log
from licet.errors import LicetError
from licet.fs.files import Folder
from licet.fs.git import Commit, Revision
from licet.github.client import GitHubError
from licet.github.commits import Checkout
from licet.github.event import short_id
from licet.github.inputs import Inputs
from licet.lockfiles import lockfiles_among
from licet.model.diagnostics import Diagnostic, Location
from licet.model.results import Report
from licet.pipeline import Settings, check
from licet.pipeline.policy_changes import PolicyFiles
from licet.pipeline.projects import is_below
from licet.pipeline.run import conclude


def check_event(inputs: Inputs, checkout: Checkout) -> Report:
    """Returns the report for the checkout. A failure is a report too, so that it replaces an earlier run's."""
    try:
        checkout.require_event_files()
        return _check(inputs, checkout)
    except LicetError as error:
        return conclude([], [error.diagnostic()])


def _check(inputs: Inputs, checkout: Checkout) -> Report:
    settings = Settings(
        paths=inputs.paths,
        policy=inputs.policy,
        offline=inputs.offline,
        verify=inputs.verify and not inputs.offline,
        fail_on=inputs.fail_on,
    )
    base_id = checkout.base()
    log.debug("event %s, checkout %s, base %s", checkout.event.name, checkout.commit or "none", base_id or "none")
    if base_id is None:
        return _with_diagnostics(check(settings), _no_base_notices(inputs, checkout))
    try:
        base = checkout.revision(base_id)
    except GitHubError as error:
        cause = f"git cannot fetch the base, commit {short_id(base_id)}, and {error.message}"
        return _check_without_base(inputs, settings, cause)

    settings = settings._replace(base=base, policy_from_base=inputs.policy_from_base, only_new=inputs.only_new)
    if isinstance(base, Commit):
        # By its id where git has it, so that a submodule among the paths is not compared with these files.
        settings = settings._replace(base=base.id)
    report = check(settings)
    return _with_diagnostics(report, _policy_notices(report, inputs, checkout.tree, base))


def _no_base_notices(inputs: Inputs, checkout: Checkout) -> list[Diagnostic]:
    if checkout.event.name == "push" and (inputs.only_new or inputs.policy_from_base):
        message = "this push has no earlier commit, so everything is judged, under the pushed policy"
        return [Diagnostic("no-base", "notice", message)]
    return []


def _check_without_base(inputs: Inputs, settings: Settings, cause: str) -> Report:
    """Judges everything, for an event whose base cannot be had. The head's policy never stands in for the base's."""
    if inputs.policy_from_base:
        hint = "with `policy-from: base`, give the job `contents: read` and a token, then run it again"
        raise LicetError(f"{cause}, so its policy cannot be read", hint=hint) from None
    report = check(settings)
    if not inputs.only_new:
        return report
    return _with_diagnostics(report, [Diagnostic("no-base", "warning", f"{cause}, so everything is judged")])


def _policy_notices(report: Report, inputs: Inputs, tree: Folder, base: Revision) -> list[Diagnostic]:
    """Returns a notice for each policy file that differs from the base's."""
    folders = {posixpath.dirname(project.lockfile) for project in report.projects}
    # The base's lockfiles count too: the change may be an `exclude` that takes one out of the report.
    checked_paths = [tree.path_of(path) for path in inputs.paths]
    for lockfile in lockfiles_among(base.paths):
        if any(is_below(lockfile, path) for path in checked_paths):
            folders.add(posixpath.dirname(lockfile))
    named_policy = None
    if inputs.policy:
        named_policy = tree.path_of(inputs.policy)
    try:
        changed_files = PolicyFiles(tree, named_policy).differences(PolicyFiles(base, named_policy), folders)
    except GitHubError as error:
        return [Diagnostic("no-base", "warning", f"cannot tell whether the policy changes: {error.message}")]

    if inputs.policy_from_base:
        message = "this changes the policy; the verdicts follow the base's"
    else:
        message = "this changes the policy; the verdicts follow the changed one"
    return [Diagnostic("policy-changed", "notice", message, Location(path)) for path in changed_files]


def _with_diagnostics(report: Report, diagnostics: list[Diagnostic]) -> Report:
    return report._replace(diagnostics=(*diagnostics, *report.diagnostics))
