"""Reads typed values from a policy file's TOML, with errors that point at the line."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any, TypeVar

from licet.errors import PolicyError
from licet.model.diagnostics import Location
from licet.parsing.toml_places import Path
from licet.policy.entries import did_you_mean

T = TypeVar("T")


class PolicyTable:
    """One TOML table of the file at `path`. Each method that reads a value raises PolicyError for a wrong type.

    `lines` has the line of every value in the file, by its key path. `key` is this table's own key path, such as
    `("exceptions", 2)`.
    """

    def __init__(self, values: Mapping[str, Any], path: str, lines: Mapping[Path, int], key: Path = ()) -> None:
        self.values = values
        self.path = path
        self._lines = lines
        self._key = key

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def at(self, *names: str | int) -> Location:
        """Returns where a value stands, as in `at("allow", 0)`. For a missing one, that is where its table starts."""
        key = (*self._key, *names)
        while key and key not in self._lines:
            key = key[:-1]
        return Location(self.path, self._lines.get(key))

    def allow_only(self, valid: Collection[str], outer: Collection[str] = ()) -> None:
        """Raises PolicyError for a key that is not `valid`.

        `outer` has the keys that belong above every table, where TOML makes it easy to misplace them.
        """
        for name in self.values:
            if name in valid:
                continue
            if name in outer:
                raise PolicyError(f"unknown key {name!r}", at=self.at(name), hint="move it above the first [table]")
            raise PolicyError(f"unknown key {name!r}", at=self.at(name), hint=did_you_mean(name, valid))

    def wrong(self, name: str, expected: str, *within: int) -> PolicyError:
        """Returns the error for a value, or for the item at index `within`, that is not what was `expected`."""
        return PolicyError(f"{name!r} has the wrong form", at=self.at(name, *within), hint=f"write {expected}")

    def text(self, name: str) -> str | None:
        """Returns a string that is not blank, or None if the key is missing."""
        value = self.values.get(name)
        if value is None:
            return None
        if not isinstance(value, str) or not value.strip():
            raise self.wrong(name, "a text in quotes")
        return value

    def required_text(self, name: str) -> str:
        """Returns a string that must be there and is not blank."""
        value = self.text(name)
        if value is None:
            raise PolicyError(f"{name!r} is missing", at=self.at(), hint=f'add {name} = "..." to this table')
        return value

    def choice(self, name: str, meanings: Mapping[str, T]) -> T:
        """Returns what `meanings` has for a string that must be one of its keys."""
        value = self.required_text(name)
        if value not in meanings:
            choices = " or ".join(f'"{word}"' for word in meanings)
            hint = f"{did_you_mean(value, meanings)} It takes {choices}"
            raise PolicyError(f"{name!r} cannot be {value!r}", at=self.at(name), hint=hint)
        return meanings[value]

    def texts(self, name: str) -> Iterator[tuple[str, Location]]:
        """Yields each string of an array, with where it stands. A missing key is an empty array."""
        for index, item in enumerate(self._array(name, str, f'a list of texts, as in {name} = ["..."]')):
            yield item, self.at(name, index)

    def path_patterns(self, name: str) -> list[str]:
        """Returns the glob patterns of an array in their normal form: `./docs/` gives `docs`."""
        patterns = []
        for text, at in self.texts(name):
            parts = [part for part in text.replace("\\", "/").split("/") if part not in ("", ".")]
            if not parts or ".." in parts:
                hint = 'write one like "docs/**"'
                raise PolicyError(f"{text!r} is no path below the policy's folder", at=at, hint=hint)
            patterns.append("/".join(parts))
        return patterns

    def switch(self, name: str) -> bool:
        """Returns a value that must be true or false."""
        value = self.values.get(name)
        if not isinstance(value, bool):
            raise self.wrong(name, "true or false, without quotes")
        return value

    def tables(self, name: str) -> Iterator[PolicyTable]:
        """Yields each table that is headed `[[name]]`."""
        for index, item in enumerate(self._array(name, dict, f"[[{name}]], with two brackets, above each one")):
            yield PolicyTable(item, self.path, self._lines, (*self._key, name, index))

    def table(self, name: str) -> PolicyTable:
        """Returns the table that is headed `[name]`, or an empty one if there is none."""
        value = self.values.get(name, {})
        if not isinstance(value, dict):
            raise self.wrong(name, f"a table, headed [{name}]")
        return PolicyTable(value, self.path, self._lines, (*self._key, name))

    def _array(self, name: str, item_type: type[T], expected: str) -> list[T]:
        items = self.values.get(name, [])
        if not isinstance(items, list):
            raise self.wrong(name, expected)
        for index, item in enumerate(items):
            if not isinstance(item, item_type):
                raise self.wrong(name, expected, index)
        return items
