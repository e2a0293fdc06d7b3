"""The check of a workflow run: the right files, against the right base, under the right policy."""

import posixpath

from licet.errors import LicetError
from licet.fs.files import Folder
from licet.fs.git import Commit, Revision
from licet.github.client import GitHubError
from licet.github.commits import Checkout
from licet.github.inputs import Inputs
from licet.lockfiles import lockfiles_among
from licet.model.diagnostics import Diagnostic, Location
from licet.model.results import Report
from licet.pipeline import Settings, check
from licet.pipeline.policy_changes import PolicyFiles
from licet.pipeline.projects import is_below
from licet.pipeline.run import conclude


def check_event(inputs: Inputs, checkout: Checkout) -> Report:
    """A failure is a report too, so that it replaces what an earlier run posted."""
    try:
        checkout.require_the_change()
        return _check(inputs, checkout)
    except LicetError as error:
        return conclude([], [error.diagnostic()])


def _check(inputs: Inputs, checkout: Checkout) -> Report:
    verify = inputs.verify and not inputs.offline
    settings = Settings(inputs.paths, inputs.policy, offline=inputs.offline, verify=verify, fail_on=inputs.fail_on)
    sha = checkout.base()
    if sha is None:
        report = check(settings)
        if checkout.event.name == "push" and (inputs.only_new or inputs.policy_from_base):
            message = "this push has no earlier commit, so everything is judged, under the pushed policy"
            return _with(report, [Diagnostic("no-base", "notice", message)])
        return report
    try:
        base = checkout.revision(sha)
    except GitHubError as error:
        cause = f"git cannot fetch the base, commit {sha[:12]}, and {error.message}"
        if inputs.policy_from_base:
            hint = "with `policy-from: base`, give the job `contents: read` and a token, then run it again"
            raise LicetError(f"{cause}, so its policy cannot be read", hint=hint) from None
        warnings = [Diagnostic("no-base", "warning", f"{cause}, so everything is judged")]
        return _with(check(settings), warnings if inputs.only_new else [])

    # By its id where git has it, so that a submodule among the paths is not compared with these files.
    ref = base.id if isinstance(base, Commit) else base
    report = check(settings._replace(base=ref, policy_from_base=inputs.policy_from_base, only_new=inputs.only_new))
    return _with(report, _policy_notices(report, inputs, checkout.tree, base))


def _policy_notices(report: Report, inputs: Inputs, tree: Folder, base: Revision) -> list[Diagnostic]:
    # The base's lockfiles count too: the change may be an `exclude` that takes one out of the report.
    paths = [tree.path_of(path) for path in inputs.paths]
    lockfiles = [
        lockfile for lockfile in lockfiles_among(base.paths) if any(is_below(lockfile, path) for path in paths)
    ]
    folders = {posixpath.dirname(path) for path in lockfiles + [project.lockfile for project in report.projects]}
    named = tree.path_of(inputs.policy) if inputs.policy else None
    used = "the base's" if inputs.policy_from_base else "the changed one"
    message = f"this changes the policy; the verdicts follow {used}"
    try:
        changed = PolicyFiles(tree, named).differences(PolicyFiles(base, named), folders)
    except GitHubError as error:
        return [Diagnostic("no-base", "warning", f"cannot tell whether the policy changes: {error.message}")]
    return [Diagnostic("policy-changed", "notice", message, Location(path)) for path in changed]


def _with(report: Report, diagnostics: list[Diagnostic]) -> Report:
    return report._replace(diagnostics=(*diagnostics, *report.diagnostics))
