"""Turns the settings of dependency-review-action 4 into a policy."""

from licet.analysis.acceptance import policy_purl
from licet.errors import FileError
from licet.init.dependency_review.settings import ReviewSetting, read_settings
from licet.init.draft import Draft
from licet.init.survey import Survey
from licet.model.diagnostics import Location
from licet.model.purl import parse_purl

_UNIDENTIFIED = "LicenseRef-clearlydefined-OTHER"  # GitHub's name for a license that it could not identify
_SCOPES = {"runtime", "development", "unknown"}
_PACKAGE_BANS = ("deny-packages", "deny-groups")
# Each value of `comment-summary-in-pr`, and the same as licet's `comment` input.
_COMMENT_MODES = {"always": "always", "true": "always", "on-failure": "on-findings", "never": "never", "false": "never"}
_UNRESOLVED_NOW_FAILS = 'a package that no source can be asked about now fails; unresolved = "review" lets it pass'


def import_from(survey: Survey, path: str) -> Draft | None:
    """Returns the policy that the workflow or configuration file at `path` amounts to; None if it lists no licenses.

    Raises FileError for a faulty file.
    """
    steps = [step for step in read_settings(survey.tree, path) if "allow-licenses" in step or "deny-licenses" in step]
    if not steps:
        return None
    settings, *other_steps = steps

    draft = Draft(f"imported from {path}")
    draft.source_files += {setting.at.path for setting in settings.values()}
    for step in other_steps:
        first_setting = next(iter(step.values()))
        draft.note_left_out(first_setting.at, "another dependency review step: only the first is imported")

    # Each setting is taken out as it is imported, so that the others remain.
    allow = settings.pop("allow-licenses", None)
    deny = settings.pop("deny-licenses", None)
    if allow:
        _import_allow_list(draft, allow, deny)
    elif deny:
        _import_deny_list(draft, deny)
    _import_scopes(draft, settings.pop("fail-on-scopes", None))
    exemptions = settings.pop("allow-dependencies-licenses", None)
    if exemptions:
        _import_exemptions(draft, exemptions)
    for name, setting in settings.items():
        _import_other(draft, name, setting)
    return draft


def _import_allow_list(draft: Draft, allow: ReviewSetting, deny: ReviewSetting | None) -> None:
    allowed = draft.valid_terms(allow.items)
    denied: dict[str, Location] = {}
    if deny:
        denied = draft.valid_terms(deny.items)
    if _UNIDENTIFIED in allowed:
        at = allowed.pop(_UNIDENTIFIED)
        draft.note_left_out(at, f"{_UNIDENTIFIED}: licet calls that NOASSERTION, which is reported and does not block")

    draft.allow_only([term for term in allowed if term not in denied], denied)
    draft.denies_unknown = False
    draft.set("review", ["NOASSERTION"], "A missing license is reported, but does not block.")
    draft.note_difference(allow.at, "an unidentified license now counts as a missing one: reported, but not blocking")
    draft.note_difference(allow.at, _UNRESOLVED_NOW_FAILS)
    if deny:
        draft.note_difference(deny.at, "deny-licenses and allow-licenses exclude each other there; here both apply")


def _import_deny_list(draft: Draft, deny: ReviewSetting) -> None:
    denied = draft.valid_terms(deny.items)
    if not denied:
        hint = "write SPDX ids there, lest every license be allowed"
        raise FileError("no entry of deny-licenses is a license id", at=deny.at, hint=hint)
    unknown = "review"
    if _UNIDENTIFIED in denied:
        del denied[_UNIDENTIFIED]
        unknown = "deny"

    draft.denies_unknown = unknown == "deny"
    draft.set("deny", list(denied), "Only these licenses are denied.")
    draft.set("unlisted", "allow", "Every other one is allowed, copyleft too. An `allow` list is safer.")
    draft.set("unknown", unknown, "A license that is missing, custom or cannot be identified.")
    example = "with GPL denied, `MIT OR GPL-3.0-only` now passes, and `MIT AND GPL-3.0-only` now fails"
    draft.note_difference(deny.at, f"verdicts change under deny-licenses: {example}")
    draft.note_difference(deny.at, _UNRESOLVED_NOW_FAILS)


def _import_scopes(draft: Draft, setting: ReviewSetting | None) -> None:
    if setting is None:  # the action's default is runtime alone
        draft.set_dev(checked=False)
        return
    scopes = set(setting.value.split(","))
    if not scopes <= _SCOPES:
        draft.set_dev(checked=True)
        draft.note_left_out(setting.at, f"fail-on-scopes: {setting.value!r} is no list of scopes, so all are checked")
        return
    draft.set_dev(checked="development" in scopes)
    if "runtime" not in scopes:
        draft.note_difference(setting.at, "fail-on-scopes leaves out runtime, which licet always checks")


def _import_exemptions(draft: Draft, setting: ReviewSetting) -> None:
    packages = []
    for item in setting.items:
        purl = parse_purl(item.text)
        if purl is None or "*" in purl.ecosystem or "*" in purl.name:
            note = f"allow-dependencies-licenses: {item.text!r} is not the package URL of one package"
            draft.note_left_out(item.at, note)
            continue
        package = policy_purl(purl.ecosystem, purl.name)
        if draft.validate_item("ignore", package, item.at):
            packages.append(package)
    if packages:
        draft.set("ignore", list(dict.fromkeys(packages)), "Not checked, in any version.")
        note = "allow-dependencies-licenses became `ignore`, which also keeps them out of notices"
        draft.note_difference(setting.at, note)


def _import_other(draft: Draft, name: str, setting: ReviewSetting) -> None:
    """Makes a setting an input of licet's Action, or notes it as left out."""
    at = setting.at
    if name == "warn-only" and setting.value == "false":
        return
    if name == "warn-only" and setting.value == "true":
        draft.inputs["fail-on"] = "never"
        draft.note_difference(at, "warn-only became the workflow's `fail-on: never`; the hook still blocks")
    elif name == "comment-summary-in-pr" and setting.value in _COMMENT_MODES:
        mode = _COMMENT_MODES[setting.value]
        draft.inputs["comment"] = mode
        draft.note_difference(at, f"comment-summary-in-pr became the workflow's `comment: {mode}`")
    elif name == "config-file":
        draft.note_left_out(at, "config-file: it is not in this repository, so none of its settings is imported")
    elif name == "license-check":
        draft.note_left_out(at, "license-check: licet always checks licenses")
    elif name in _PACKAGE_BANS:
        draft.note_left_out(at, f"{name}: licet bans licenses, not packages; keep dependency review for it")
    else:
        draft.note_left_out(at, f"{name}: licet has no such setting; keep dependency review for it")
