"""The Action's inputs, which arrive as `INPUT_*` variables."""

import os
from collections.abc import Mapping
from typing import Literal, NamedTuple, TypeVar

from licet.errors import LicetError
from licet.model.results import FailOn

CommentMode = Literal["on-findings", "always", "never"]
_Choice = TypeVar("_Choice", bound=str)

_FAIL_ON: tuple[FailOn, ...] = ("deny", "review", "never")
_COMMENT_MODES: tuple[CommentMode, ...] = ("on-findings", "always", "never")


class Inputs(NamedTuple):
    paths: tuple[str, ...]
    policy: str | None
    policy_from_base: bool
    token: str | None
    only_new: bool
    fail_on: FailOn
    comment: CommentMode
    offline: bool
    verify: bool
    trusted_hosts: tuple[str, ...]
    sarif_file: str | None

    @property
    def scope(self) -> str:
        """What tells this use of the Action from another on the same commit. Empty for the defaults."""
        return ", ".join([path for path in self.paths if path != "."] + ([self.policy] if self.policy else []))


def read_inputs(environment: Mapping[str, str]) -> Inputs:
    """An input that is missing or empty takes its default. One that is misspelled raises LicetError."""

    def text(name: str) -> str:
        # The runner keeps the hyphens of a name; a shell cannot set such a variable.
        variable = f"INPUT_{name.upper()}"
        return (environment.get(variable) or environment.get(variable.replace("-", "_"), "")).strip()

    def choice(name: str, default_first: tuple[_Choice, ...]) -> _Choice:
        given = text(name)
        for value in default_first:
            if given.lower() in (value, ""):
                return value
        raise LicetError(
            f"the input {name} cannot be {given!r}", hint=f"in the workflow, use one of {', '.join(default_first)}"
        )

    return Inputs(
        paths=tuple(path for line in text("paths").splitlines() for path in _paths_in(line.strip())) or (".",),
        policy=text("policy") or None,
        policy_from_base=choice("policy-from", ("head", "base")) == "base",
        token=(text("token") if "INPUT_TOKEN" in environment else environment.get("GITHUB_TOKEN")) or None,
        only_new=choice("only-new", ("true", "false")) == "true",
        fail_on=choice("fail-on", _FAIL_ON),
        comment=choice("comment", _COMMENT_MODES),
        offline=choice("offline", ("false", "true")) == "true",
        verify=choice("verify", ("true", "false")) == "true",
        trusted_hosts=tuple(_words(text("trusted-hosts"))),
        sarif_file=text("sarif-file") or None,
    )


def _paths_in(line: str) -> list[str]:
    """A line is one path if that exists, spaces and all; otherwise it is a list of them."""
    return [line] if os.path.lexists(line) else _words(line)


def _words(text: str) -> list[str]:
    return text.replace(",", " ").split()
