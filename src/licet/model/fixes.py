"""A change of version that makes a blocking package pass."""

from __future__ import annotations

from typing import NamedTuple


class Fix(NamedTuple):
    """What to do about one blocking package."""

    name: str
    version: str
    to: str | None  # the version that passes; None if there is none
    command: str | None  # for the project's own package manager, quoted for a shell
