"""A policy in the making: its TOML, and what the user has to be told about it."""

import textwrap
from collections.abc import Iterable, Mapping, Sequence

from licet.errors import PolicyError
from licet.init import toml_text
from licet.init.toml_text import TomlValue
from licet.init.unsaved import load_unsaved_policy
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple
from licet.policy.entries import read_term

SHIPS = "ships"  # the table's name


class ImportNote(NamedTuple):
    """What became of a setting of another tool, at the line that has it."""

    at: Location
    text: str

    def __str__(self) -> str:
        return f"{self.at}: {self.text}"


class _Key(NamedTuple):
    value: TomlValue
    comment: str
    table: str  # empty for the top of the file
    is_suggestion: bool

    def toml(self, name: str) -> str:
        assignment = toml_text.assignment(name, self.value)
        if self.is_suggestion:
            assignment = textwrap.indent(assignment, "# ")
        return f"{toml_text.comment(self.comment)}\n{assignment}"


class Draft:
    """Collects a policy's keys and tables. `origin` completes the file's first line, "The license policy, ..."."""

    def __init__(self, origin: str) -> None:
        self.origin = origin
        self.differences: list[ImportNote] = []  # settings that now mean something else
        self.left_out: list[ImportNote] = []  # settings that were not carried over
        self.source_files: list[str] = []  # that it was imported from
        self.inputs: dict[str, str] = {}  # for the Action
        self.excluded: list[ImportNote] = []  # dependency files that the policy leaves out
        self.remarks: list[str] = []  # on the project itself
        self.is_for_cargo = False  # it leaves out the files of all other ecosystems
        self.checks_dev = False
        self.denies_unknown = True
        self._keys: dict[str, _Key] = {}
        self._items: dict[str, list[str]] = {}
        self._tables: list[str] = []

    def __contains__(self, key: str) -> bool:
        return key in self._keys

    def set(self, key: str, value: TomlValue, comment: str, *, table: str = "") -> None:
        """Adds a key below a comment. A key that is set again keeps its place in the file."""
        self._keys[key] = _Key(value, comment, table, is_suggestion=False)

    def suggest(self, key: str, value: TomlValue, comment: str, *, table: str = "") -> None:
        """Adds a key that is commented out, below a comment."""
        self._keys[key] = _Key(value, comment, table, is_suggestion=True)

    def add_items(self, key: str, items: Sequence[str], comment: str, *, table: str = "") -> None:
        """Adds to a list, which is written once it has an item."""
        if items:
            self._items[key] = list(dict.fromkeys([*self.items(key), *items]))
            self.set(key, self._items[key], comment, table=table)

    def items(self, key: str) -> list[str]:
        """Returns what `add_items` has added to a list."""
        return self._items.get(key, [])

    def add_table(self, name: str, values: Mapping[str, TomlValue | None], at: Location) -> bool:
        """Adds a `[[name]]` table for `values["package"]`, and returns True. If it is invalid, notes it as left out."""
        table = toml_text.array_table(name, values)
        if not self._validate(table, f"the entry for {values['package']}", at):
            return False
        self._tables.append(table)
        return True

    def validate_item(self, key: str, item: str, at: Location) -> bool:
        """Returns whether the list `key` can hold an item. If not, notes the item as left out."""
        return self._validate(toml_text.assignment(key, [item]), repr(item), at)

    def _validate(self, toml: str, description: str, at: Location) -> bool:
        try:
            load_unsaved_policy(toml)
        except PolicyError as error:
            self.note_left_out(at, f"{description}: {error.diagnostic().message}")
            return False
        return True

    def valid_terms(self, entries: Iterable[tuple[str, Location]]) -> dict[str, Location]:
        """Returns the entries that are single SPDX terms, each with its first line, and notes the others as left out.

        Another tool's `*` must not become a wildcard here.
        """
        terms: dict[str, Location] = {}
        for text, at in entries:
            try:
                terms.setdefault(read_term(text, at), at)
            except PolicyError as error:
                self.note_left_out(at, error.diagnostic().message)
        return terms

    def allow_only(self, terms: Iterable[str], denied: Iterable[str] = ()) -> None:
        """Sets an allow list as other tools read it, where a license does not stand for itself `WITH` an exception."""
        self.set("allow", list(terms), "Every other license is denied.")
        comment = "A license WITH an exception passes only if `allow` lists that very pair."
        self.set("deny", ["* WITH *", *denied], comment)

    def set_dev(self, *, checked: bool) -> None:
        """Sets `dev`, so that dev dependencies are checked like any other, or skipped."""
        self.checks_dev = checked
        if checked:
            self.set("dev", "check", "Dev dependencies are checked like any other.")
        else:
            self.set("dev", "skip", 'Dev dependencies are not checked. "review" would report them.')

    def note_difference(self, at: Location, text: str) -> None:
        """Notes that the setting at a line was carried over, but means something else now."""
        self.differences.append(ImportNote(at, text))

    def note_left_out(self, at: Location, text: str) -> None:
        """Notes that the setting at a line was not carried over."""
        self.left_out.append(ImportNote(at, text))

    def text(self, closing: str = "") -> str:
        """Returns the policy file: its keys, its tables, a comment on the differences, and the comment `closing`."""
        blocks = [
            toml_text.comment(f"The license policy, {self.origin}. `licet check` applies it."),
            *self._key_blocks(),
            *self._tables,
            toml_text.comment_list("What means something else here:", self.differences),
            closing,
        ]
        return "\n\n".join(block for block in blocks if block) + "\n"

    def _key_blocks(self) -> list[str]:
        """The keys at the top of the file, then each table's. A table of suggestions is commented out as a whole."""
        by_table: dict[str, dict[str, _Key]] = {"": {}}
        for name, key in self._keys.items():
            by_table.setdefault(key.table, {})[name] = key
        blocks = [key.toml(name) for name, key in by_table.pop("").items()]
        for table, keys in by_table.items():
            header = f"[{table}]"
            if all(key.is_suggestion for key in keys.values()):
                header = f"# {header}"
            blocks.append("\n".join([header, *(key.toml(name) for name, key in keys.items())]))
        return blocks
