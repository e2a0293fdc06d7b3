"""A policy file's TOML, with the line of each value, read key by key with errors that point at the line."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping
from typing import Any, TypeVar

from licet.errors import PolicyError
from licet.model.diagnostics import Location
from licet.parsing.toml_places import Path
from licet.policy.entries import did_you_mean

T = TypeVar("T")


class PolicyTable:
    """One TOML table of a policy."""

    def __init__(self, values: Mapping[str, Any], path: str, lines: Mapping[Path, int], key: Path = ()) -> None:
        self.values, self.path, self._lines, self._key = values, path, lines, key

    def __contains__(self, name: str) -> bool:
        return name in self.values

    def at(self, *names: str | int) -> Location:
        key = (*self._key, *names)
        while key and key not in self._lines:
            key = key[:-1]
        return Location(self.path, self._lines.get(key))

    def allow_only(self, valid: Collection[str], outer: Collection[str] = ()) -> None:
        """`outer` has the keys that belong above every table, where TOML makes it easy to misplace them."""
        for name in self.values:
            if name not in valid:
                hint = "move it above the first [table]" if name in outer else did_you_mean(name, valid)
                raise PolicyError(f"unknown key {name!r}", at=self.at(name), hint=hint)

    def wrong(self, name: str, expected: str, *within: int) -> PolicyError:
        return PolicyError(f"{name!r} has the wrong form", at=self.at(name, *within), hint=f"write {expected}")

    def text(self, name: str) -> str | None:
        value = self.values.get(name)
        if value is not None and not (isinstance(value, str) and value.strip()):
            raise self.wrong(name, "a text in quotes")
        return value

    def required_text(self, name: str) -> str:
        if (value := self.text(name)) is None:
            raise PolicyError(f"{name!r} is missing", at=self.at(), hint=f'add {name} = "..." to this table')
        return value

    def choice(self, name: str, meanings: Mapping[str, T]) -> T:
        value = self.required_text(name)
        if value not in meanings:
            choices = " or ".join(f'"{word}"' for word in meanings)
            hint = f"{did_you_mean(value, meanings)} It takes {choices}"
            raise PolicyError(f"{name!r} cannot be {value!r}", at=self.at(name), hint=hint)
        return meanings[value]

    def texts(self, name: str) -> Iterator[tuple[str, Location]]:
        for index, item in enumerate(self._items(name, str, f'a list of texts, as in {name} = ["..."]')):
            yield item, self.at(name, index)

    def tables(self, name: str) -> Iterator[PolicyTable]:
        for index, item in enumerate(self._items(name, dict, f"[[{name}]], with two brackets, above each one")):
            yield PolicyTable(item, self.path, self._lines, (*self._key, name, index))

    def table(self, name: str) -> PolicyTable:
        value = self.values.get(name, {})
        if not isinstance(value, dict):
            raise self.wrong(name, f"a table, headed [{name}]")
        return PolicyTable(value, self.path, self._lines, (*self._key, name))

    def _items(self, name: str, kind: type[T], expected: str) -> list[T]:
        items = self.values.get(name, [])
        if not isinstance(items, list):
            raise self.wrong(name, expected)
        for index, item in enumerate(items):
            if not isinstance(item, kind):
                raise self.wrong(name, expected, index)
        return items
