"""The Action's inputs, which arrive as `INPUT_*` variables."""

import os
import re
from collections.abc import Mapping
from typing import Literal, TypeVar

from licet.errors import LicetError
from licet.model.results import FailOn
from licet.model.tuples import NamedTuple
from licet.policy.addresses import is_address

CommentMode = Literal["on-findings", "always", "never"]
DeepMode = Literal["changed", "all", "none"]
_Choice = TypeVar("_Choice", bound=str)

# In each list of choices, the first is the default.
_FAIL_ON: tuple[FailOn, ...] = ("deny", "review", "never")
_COMMENT_MODES: tuple[CommentMode, ...] = ("on-findings", "always", "never")
_DEEP_MODES: tuple[DeepMode, ...] = ("changed", "all", "none")
_POLICY_SOURCES = ("head", "base")
_TRUE_BY_DEFAULT = ("true", "false")
_FALSE_BY_DEFAULT = ("false", "true")
# A login or a team: octo-cat, acme-review[bot], acme/legal.
_APPROVER = re.compile(r"[\w-]+(\[bot\]|/[\w.-]+)?", re.ASCII)


class Inputs(NamedTuple):
    """The inputs that action.yml declares."""

    paths: tuple[str, ...]
    policy: str | None
    org_policy: str | None
    policy_token: str | None
    policy_from_base: bool
    token: str | None
    only_new: bool
    fail_on: FailOn
    comment: CommentMode
    offline: bool
    verify: bool
    trusted_hosts: tuple[str, ...]
    sarif_file: str | None
    deep: DeepMode
    is_deep_given: bool  # the workflow sets the input, and does not just take its default
    name: str | None
    approvers: tuple[str, ...]  # logins, and teams as `organization/team`

    @property
    def policy_files(self) -> list[str]:
        """The named policies that are no addresses."""
        return [named for named in (self.policy, self.org_policy) if named and not is_address(named)]

    @property
    def scope(self) -> str:
        """What tells this use of the Action from another on the same commit. It is empty for the defaults."""
        parts = [path for path in self.paths if path != "."]
        if self.policy:
            parts.append(self.policy)
        return ", ".join(parts)


def read_inputs(environment: Mapping[str, str]) -> Inputs:
    """Returns the inputs. One that is missing or empty takes its default; a misspelled value raises LicetError."""
    return Inputs(
        paths=_parse_paths(_text(environment, "paths")),
        policy=_text(environment, "policy") or None,
        org_policy=_text(environment, "org-policy") or None,
        policy_token=_text(environment, "policy-token") or _token(environment),
        policy_from_base=_choice(environment, "policy-from", _POLICY_SOURCES) == "base",
        token=_token(environment),
        only_new=_choice(environment, "only-new", _TRUE_BY_DEFAULT) == "true",
        fail_on=_choice(environment, "fail-on", _FAIL_ON),
        comment=_choice(environment, "comment", _COMMENT_MODES),
        offline=_choice(environment, "offline", _FALSE_BY_DEFAULT) == "true",
        verify=_choice(environment, "verify", _TRUE_BY_DEFAULT) == "true",
        trusted_hosts=tuple(_split_list(_text(environment, "trusted-hosts"))),
        sarif_file=_text(environment, "sarif-file") or None,
        deep=_choice(environment, "deep", _DEEP_MODES),
        is_deep_given=bool(_text(environment, "deep")),
        name=_text(environment, "name") or None,
        approvers=_approvers(environment),
    )


def _text(environment: Mapping[str, str], name: str) -> str:
    # The runner keeps the hyphens of a name, but a shell cannot set such a variable.
    variable = f"INPUT_{name.upper()}"
    value = environment.get(variable) or environment.get(variable.replace("-", "_"), "")
    return value.strip()


def _choice(environment: Mapping[str, str], name: str, choices: tuple[_Choice, ...]) -> _Choice:
    given = _text(environment, name)
    if not given:
        return choices[0]
    for choice in choices:
        if given.lower() == choice:
            return choice
    raise LicetError(f"the input {name} cannot be {given!r}", hint=f"in the workflow, use one of {', '.join(choices)}")


def _token(environment: Mapping[str, str]) -> str | None:
    """An input that is set but empty means no token. GITHUB_TOKEN serves a run without action.yml."""
    if "INPUT_TOKEN" in environment:
        return _text(environment, "token") or None
    return environment.get("GITHUB_TOKEN") or None


def _approvers(environment: Mapping[str, str]) -> tuple[str, ...]:
    approvers = tuple(word.removeprefix("@") for word in _split_list(_text(environment, "approvers")))
    for approver in approvers:
        if not _APPROVER.fullmatch(approver):
            hint = "in the workflow, give logins, and teams as organization/team"
            raise LicetError(f"the input approvers cannot hold {approver!r}", hint=hint)
    if approvers and _choice(environment, "policy-from", _POLICY_SOURCES) != "base":
        raise LicetError(
            "the input approvers has no effect while a pull request's own policy always applies",
            hint="in the workflow, add `policy-from: base`",
        )
    return approvers


def _parse_paths(text: str) -> tuple[str, ...]:
    """A line is one path if that exists, spaces and all; otherwise it is a list of them."""
    paths = []
    for line in text.splitlines():
        if os.path.lexists(line.strip()):
            paths.append(line.strip())
        else:
            paths += _split_list(line)
    return tuple(paths) or (".",)


def _split_list(text: str) -> list[str]:
    return text.replace(",", " ").split()
