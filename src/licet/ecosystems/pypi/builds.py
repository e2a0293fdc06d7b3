"""Decides whether a marker, an extra or a group holds for the builds that ship, and for an install on this machine."""

from collections.abc import Sequence
from functools import cached_property

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.this_machine import this_platform
from licet.ecosystems.pypi.environments import Interpreter, installed_interpreter
from licet.ecosystems.pypi.markers import Variables, all_of, any_of, can_hold, python_variables, telling_pythons
from licet.ecosystems.pypi.platforms import platform_variables
from licet.ecosystems.pypi.version_ranges import python_marker
from licet.model.purl import python_name
from licet.model.shipping import Condition
from licet.terminal import plain

_MAX_SHOWN_LENGTH = 160


class Builds:
    """The builds of one project. Each of `allowed_pythons` is a range of Python that one of its files allows."""

    def __init__(self, document: LockfileDocument, *allowed_pythons: str) -> None:
        self._document = document
        self.targets = document.targets
        self._allowed_pythons = any_of(*(python_marker(text) for text in allowed_pythons if text))
        # A marker that holds for the versions of Python that ship.
        self.pythons = any_of(*(python_marker(f"=={version}.*") for version in self.targets.python))
        self.pythons = self.pythons or self._allowed_pythons
        self._platforms = [platform_variables(platform) for platform in self.targets.platforms] or [{}]
        self._conditions: dict[tuple[str, frozenset[str] | None], Condition | None] = {}

    @cached_property
    def interpreter(self) -> Interpreter | None:
        """The Python of the project's installed environment, or None if it has none."""
        if self._document.access is None:
            return None
        return installed_interpreter(self._document.access.context())

    def condition(self, marker: str, installed_groups: frozenset[str] | None = None) -> Condition | None:
        """Returns a marker's condition, or None if it may hold both here and where the project ships.

        Give `installed_groups`, which a plain install has, if the marker's extras and groups are the project's own.
        """
        if not marker:
            return None
        key = marker, installed_groups
        if key not in self._conditions:
            self._conditions[key] = self._evaluate(marker, installed_groups)
        return self._conditions[key]

    def extra(self, name: str, command: str) -> Condition | None:
        """Returns the condition on one of the project's own extras. `command` installs it."""
        if not self.ships_extra(name):
            text = f"it is only for the extra '{_shown(name)}', which `features` leaves out"
            return Condition(text, ships=False, holds_here=self.interpreter is None)
        return self.left_out("extra", name, command)

    def ships_extra(self, name: str) -> bool:
        """Returns whether `features` has one of the project's own extras."""
        return self._shipped_extras is None or python_name(name) in self._shipped_extras

    def left_out(self, kind: str, name: str, command: str) -> Condition | None:
        """Returns the condition on an extra, group or member that ships, but that only `command` installs.

        There is none while nothing is installed: the first step then is a plain install.
        """
        if self.interpreter is None:
            return None
        text = f"it is only for the {kind} '{_shown(name)}', which `{command}` installs"
        return Condition(text, holds_here=False, is_on_request=True)

    def can_ship(self, marker: str) -> bool:
        """Returns whether a marker can hold for one of the platforms and versions of Python that ship."""
        return _can_hold_somewhere(marker, self._platforms, self.pythons)

    @cached_property
    def _shipped_extras(self) -> frozenset[str] | None:
        """None stands for all."""
        if self.targets.features == "all":
            return None
        if self.targets.features == "default":
            return frozenset()
        return frozenset(map(python_name, self.targets.features))

    def _evaluate(self, marker: str, installed_groups: frozenset[str] | None) -> Condition | None:
        shipped: list[Variables] = list(self._platforms)
        if installed_groups is not None and self._shipped_extras is not None:
            extras = {"extra": self._shipped_extras, "extras": self._shipped_extras}
            shipped = [{**platform, **extras} for platform in shipped]
        ships = _can_hold_somewhere(marker, shipped, self.pythons)

        here: dict[str, str | frozenset[str]] = {**platform_variables(this_platform())}
        pythons = self._allowed_pythons
        if self.interpreter:
            here |= self.interpreter.variables
            if self.interpreter.version:
                pythons = python_marker(f"=={self.interpreter.version}.*")
            if installed_groups is not None:
                here |= {"extra": frozenset(), "extras": frozenset(), "dependency_groups": installed_groups}
        holds_here = _can_hold_somewhere(marker, [here], pythons)
        if ships and holds_here:
            return None
        return Condition(f"it is only needed where {_shown(marker)}", ships, holds_here)


def _can_hold_somewhere(marker: str, platforms: Sequence[Variables], pythons: str) -> bool:
    """`pythons` is a marker for the versions of Python to consider."""
    platforms = [platform for platform in platforms if can_hold(marker, platform)]
    if not platforms:
        return False
    if "python_" not in marker or "_version" not in marker:
        return True
    candidates = telling_pythons(all_of(marker, pythons))
    if candidates is None:
        return True
    allowed = [python for python in map(python_variables, candidates) if can_hold(pythons, python)]
    if not allowed:  # a range that allows nothing is a mistake, and must hide no package
        return True
    return any(can_hold(marker, {**platform, **python}) for platform in platforms for python in allowed)


def _shown(text: str) -> str:
    return plain(text.replace('"', "'"), _MAX_SHOWN_LENGTH)
