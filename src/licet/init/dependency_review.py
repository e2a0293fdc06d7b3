"""Imports the settings of dependency-review-action 4: a workflow step's `with:`, over the file that it names."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from licet.errors import FileError
from licet.fs.files import Tree, join
from licet.init import yaml_nodes
from licet.init.draft import Draft
from licet.init.survey import Survey
from licet.limits import MIB
from licet.model.diagnostics import Location
from licet.model.purl import format_purl, parse_purl

if TYPE_CHECKING:
    from yaml import Node

_ACTION = "actions/dependency-review-action@"
_OTHER = "LicenseRef-clearlydefined-OTHER"  # GitHub's name for a license that it could not identify
_COMMENTS = {"always": "always", "true": "always", "on-failure": "on-findings", "never": "never", "false": "never"}
_UNRESOLVED = 'a package that no source can be asked about now fails; unresolved = "review" lets it pass'
_BANS = ("deny-packages", "deny-groups")


class _Setting(NamedTuple):
    at: Location
    items: list[tuple[str, Location]]

    @property
    def word(self) -> str:
        return ",".join(text for text, _ in self.items).lower()


Settings = dict[str, _Setting]


def import_from(survey: Survey, path: str) -> Draft | None:
    """`path` is a workflow or a configuration file. None if it lists no licenses."""
    document = _read(survey.tree, path)
    if yaml_nodes.child(document, "jobs") is None:
        steps = [_settings(path, document)]
    else:
        steps = [_with_file(survey.tree, _settings(path, inputs)) for inputs in _steps(document)]
    listing = [step for step in steps if "allow-licenses" in step or "deny-licenses" in step]
    if not listing:
        return None
    draft, settings = Draft(f"imported from {path}"), listing[0]
    for other in listing[1:]:
        draft.leave_out(next(iter(other.values())).at, "another dependency review step: only the first is imported")
    draft.sources += {setting.at.path for setting in settings.values()}
    allow, deny = settings.pop("allow-licenses", None), settings.pop("deny-licenses", None)
    if allow:
        _allow_list(draft, allow, deny)
    elif deny:
        _deny_list(draft, deny)
    _scopes(draft, settings.pop("fail-on-scopes", None))
    _exemptions(draft, settings.pop("allow-dependencies-licenses", None))
    for key, setting in settings.items():
        _other(draft, key, setting)
    return draft


def _read(tree: Tree, path: str) -> Node | None:
    return yaml_nodes.compose(tree.read_text(path, MIB) or "", path)


def _steps(workflow: Node | None) -> list[Node | None]:
    """The `with:` of each step that uses the action."""
    jobs = (job for _, job in yaml_nodes.pairs(yaml_nodes.child(workflow, "jobs")))
    steps = (step for job in jobs for step in yaml_nodes.as_list(yaml_nodes.child(job, "steps")))
    return [
        yaml_nodes.child(step, "with")
        for step in steps
        if (yaml_nodes.scalar(yaml_nodes.child(step, "uses")) or "").lower().startswith(_ACTION)
    ]


def _settings(path: str, mapping: Node | None) -> Settings:
    """Keys have hyphens or underscores, and a list may be a text with commas. An empty one is no setting."""
    settings: Settings = {}
    for key, value in yaml_nodes.pairs(mapping):
        name, at = key.value.replace("_", "-").lower(), yaml_nodes.location(path, key)
        if name in settings:
            raise FileError(f"{name} is given twice", at=at, hint="keep one")
        if items := [item for node in yaml_nodes.as_list(value) for item in _items(path, name, node)]:
            settings[name] = _Setting(at, items)
    return settings


def _items(path: str, name: str, node: Node) -> list[tuple[str, Location]]:
    text, at = yaml_nodes.scalar(node), yaml_nodes.location(path, node)
    if text is None:
        raise FileError(f"{name} has the wrong form", at=at, hint="write a text, or a list of texts")
    return [(item.strip(), at) for item in re.split(r"[,\n]", text) if item.strip()]


def _with_file(tree: Tree, inline: Settings) -> Settings:
    named = inline.get("config-file")
    if named is None or "@" in named.word or "${{" in named.word:
        return inline
    path = join(tree.top, named.items[0][0])
    if tree.read_bytes(path, MIB) is None:
        raise FileError(f"there is no config-file {path}", at=named.at, hint="correct the path")
    return _settings(path, _read(tree, path)) | {key: value for key, value in inline.items() if key != "config-file"}


def _allow_list(draft: Draft, allow: _Setting, deny: _Setting | None) -> None:
    allowed, denied = draft.licenses(allow.items), draft.licenses(deny.items if deny else ())
    if at := allowed.pop(_OTHER, None):
        draft.leave_out(at, f"{_OTHER}: licet calls that NOASSERTION, which is reported and does not block")
    draft.allow_only((term for term in allowed if term not in denied), denied)
    draft.set("review", ["NOASSERTION"], "A missing license is reported, but does not block.")
    draft.differs(allow.at, "an unidentified license now counts as a missing one: reported, but not blocking")
    draft.differs(allow.at, _UNRESOLVED)
    if deny:
        draft.differs(deny.at, "deny-licenses and allow-licenses exclude each other there; here both apply")


def _deny_list(draft: Draft, deny: _Setting) -> None:
    if not (denied := draft.licenses(deny.items)):
        hint = "write SPDX ids there, lest every license be allowed"
        raise FileError("no entry of deny-licenses is a license id", at=deny.at, hint=hint)
    unknown = "deny" if denied.pop(_OTHER, None) else "review"
    draft.set("deny", list(denied), "Only these licenses are denied.")
    draft.set("unlisted", "allow", "Every other one is allowed, copyleft too. An `allow` list is safer.")
    draft.set("unknown", unknown, "A license that is missing, custom or cannot be identified.")
    example = "with GPL denied, `MIT OR GPL-3.0-only` now passes, and `MIT AND GPL-3.0-only` now fails"
    draft.differs(deny.at, f"verdicts change under deny-licenses: {example}")
    draft.differs(deny.at, _UNRESOLVED)


def _scopes(draft: Draft, scopes: _Setting | None) -> None:
    named = scopes.word.split(",") if scopes else ["runtime"]
    is_understood = set(named) <= {"runtime", "development", "unknown"}
    draft.check_dev("development" in named or not is_understood)
    if scopes and not is_understood:
        draft.leave_out(scopes.at, f"fail-on-scopes: {scopes.word!r} is no list of scopes, so all are checked")
    elif scopes and "runtime" not in named:
        draft.differs(scopes.at, "fail-on-scopes leaves out runtime, which licet always checks")


def _exemptions(draft: Draft, exempt: _Setting | None) -> None:
    packages: dict[str, None] = {}
    for text, at in exempt.items if exempt else ():
        purl = parse_purl(text)
        if purl is None or "*" in purl.ecosystem + purl.name:
            draft.leave_out(at, f"allow-dependencies-licenses: {text!r} is not the package URL of one package")
        elif draft.accepts("ignore", whole := format_purl(purl.ecosystem, purl.name).replace("/%40", "/@"), at):
            packages[whole] = None
    if exempt and packages:
        draft.set("ignore", list(packages), "Not checked, in any version.")
        draft.differs(exempt.at, "allow-dependencies-licenses became `ignore`, which also keeps them out of notices")


def _other(draft: Draft, key: str, setting: _Setting) -> None:
    if key == "warn-only" and setting.word in ("true", "false"):
        if setting.word == "true":
            draft.inputs["fail-on"] = "never"
            draft.differs(setting.at, "warn-only became the workflow's `fail-on: never`; the hook still blocks")
    elif key == "comment-summary-in-pr" and setting.word in _COMMENTS:
        draft.inputs["comment"] = _COMMENTS[setting.word]
        draft.differs(setting.at, f"comment-summary-in-pr became the workflow's `comment: {_COMMENTS[setting.word]}`")
    elif key == "config-file":
        draft.leave_out(setting.at, "config-file: it is not in this repository, so none of its settings is imported")
    elif key == "license-check":
        draft.leave_out(setting.at, "license-check: licet always checks licenses")
    else:
        why = "licet bans licenses, not packages" if key in _BANS else "licet has no such setting"
        draft.leave_out(setting.at, f"{key}: {why}; keep dependency review for it")
