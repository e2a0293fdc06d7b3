"""A policy in the making: its TOML, and what the user has to be told about it."""

import json
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from licet import limits
from licet.errors import PolicyError
from licet.fs.files import Tree
from licet.model.diagnostics import Location
from licet.policy import Policy, load_policy
from licet.policy.entries import read_term
from licet.policy.loading import POLICY_FILE
from licet.terminal import plain

Value = str | float | Sequence[str]
_WIDTH = 100


class Remark(NamedTuple):
    at: Location
    text: str

    def __str__(self) -> str:
        return f"{self.at}: {self.text}"


class Draft:
    """`differences` are settings that now mean something else; `left_out` those that were not carried over."""

    def __init__(self, origin: str) -> None:
        self.origin = origin  # completes "The license policy, ..."
        self.differences: list[Remark] = []
        self.left_out: list[Remark] = []
        self.sources: list[str] = []  # the files that it was imported from
        self.inputs: dict[str, str] = {}  # for the Action
        self._keys: dict[str, str] = {}
        self._tables: list[str] = []

    def set(self, key: str, value: Value, why: str) -> None:
        self._keys[key] = f"{comment(why)}\n{_assignment(key, value)}"

    def suggest(self, key: str, value: Value, why: str) -> None:
        """Adds a key that is commented out."""
        self._keys[key] = f"{comment(why)}\n# {_assignment(key, value)}"

    def add_table(self, name: str, values: Mapping[str, Value | None], at: Location) -> bool:
        """False if a policy cannot hold it, in which case it is named as left out."""
        table = "\n".join([f"[[{name}]]", *(_assignment(key, value) for key, value in values.items() if value)])
        if accepted := self._accepts(table, f"the entry for {values['package']}", at):
            self._tables.append(table)
        return accepted

    def accepts(self, key: str, item: str, at: Location) -> bool:
        """Whether the list `key` can hold an item. If not, it is named as left out."""
        return self._accepts(_assignment(key, [item]), repr(item), at)

    def _accepts(self, toml: str, what: str, at: Location) -> bool:
        try:
            policy_in(toml)
        except PolicyError as error:
            self.leave_out(at, f"{what}: {error.diagnostic().message}")
            return False
        return True

    def licenses(self, entries: Iterable[tuple[str, Location]]) -> dict[str, Location]:
        """The entries that are single SPDX terms. Another tool's `*` must not become a wildcard here."""
        terms: dict[str, Location] = {}
        for text, at in entries:
            try:
                terms.setdefault(read_term(text, at), at)
            except PolicyError as error:
                self.leave_out(at, error.diagnostic().message)
        return terms

    def allow_only(self, terms: Iterable[str], denied: Iterable[str] = ()) -> None:
        """An allow list as other tools read it, where a license does not stand for itself `WITH` an exception."""
        self.set("allow", list(terms), "Every other license is denied.")
        why = "A license WITH an exception passes only if `allow` lists that very pair."
        self.set("deny", ["* WITH *", *denied], why)

    def check_dev(self, checked: bool) -> None:
        if checked:
            self.set("dev", "check", "Dev dependencies are checked like any other.")
        else:
            self.set("dev", "skip", 'Dev dependencies are not checked. "review" would report them.')

    def differs(self, at: Location, text: str) -> None:
        self.differences.append(Remark(at, text))

    def leave_out(self, at: Location, text: str) -> None:
        self.left_out.append(Remark(at, text))

    def text(self, closing: str = "") -> str:
        heading = comment(f"The license policy, {self.origin}. `licet check` applies it.")
        differences = listed("What means something else here:", self.differences)
        return "\n\n".join(filter(None, [heading, *self._keys.values(), *self._tables, differences, closing])) + "\n"


def comment(text: str, hanging: str = "") -> str:
    return textwrap.fill(
        plain(text), _WIDTH, initial_indent="# ", subsequent_indent=f"# {hanging}", break_on_hyphens=False
    )


def listed(heading: str, items: Sequence[object]) -> str:
    """A list in comments; nothing if there are no items."""
    return "\n".join([comment(heading), *(comment(f"- {item}", "  ") for item in items)]) if items else ""


def _assignment(key: str, value: Value) -> str:
    if isinstance(value, str | float | int):
        return f"{key} = {_literal(value)}"
    items = [_literal(item) for item in value]
    line = f"{key} = [{', '.join(items)}]"
    return line if len(line) <= _WIDTH else "\n".join([f"{key} = [", *(f"  {item}," for item in items), "]"])


def _literal(value: str | float) -> str:
    return json.dumps(plain(value) if isinstance(value, str) else value, ensure_ascii=False)


class Drafted(Tree):
    """A tree as it would be with one file written."""

    def __init__(self, path: str, text: str, rest: Tree | None = None) -> None:
        self._path, self._text, self._rest = path, text, rest
        self.top = rest.top if rest else ""

    def read_bytes(self, path: str, limit: int = limits.LOCKFILE) -> bytes | None:
        if path == self._path:
            return self._text.encode()
        return self._rest.read_bytes(path, limit) if self._rest else None

    def entries(self, folder: str) -> dict[str, bool]:
        return self._rest.entries(folder) if self._rest else {}


def policy_in(text: str, path: str = POLICY_FILE) -> Policy:
    return load_policy(Drafted(path, text), path)
