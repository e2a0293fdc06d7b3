"""Reads the `[ships]` table of a policy file."""

import re
from typing import Literal

from licet.errors import PolicyError
from licet.model.diagnostics import Location
from licet.model.shipping import C_LIBRARIES, OPERATING_SYSTEMS, PROCESSORS, Platform
from licet.policy.document import PolicyTable
from licet.policy.keys import KEYS, SHIPS_KEYS
from licet.policy.model import Ships
from licet.policy.package_tables import read_packages
from licet.policy.packages import package_set

_PYTHON_VERSION = r"\d{1,2}\.\d{1,3}(?:\.\d{1,3})?"  # 3.12, 3.12.4


def read_ships(table: PolicyTable, base: Ships) -> Ships:
    """Returns `base` with one file's table laid over it: `dev-members` and `also` add, and the others replace."""
    table.allow_only(SHIPS_KEYS, outer=KEYS)
    targets = base.targets
    if "platforms" in table:
        platforms = tuple(_read_platform(text, at) for text, at in table.texts("platforms"))
        if not platforms:
            raise table.wrong("platforms", 'at least one, as in ["linux-x64"], or leave the key out for all')
        targets = targets._replace(platforms=platforms)
    if "python" in table:
        targets = targets._replace(python=_read_python(table))
    if "features" in table:
        targets = targets._replace(features=_read_features(table))
    return Ships(
        targets,
        dev_members=(*table.path_patterns("dev-members"), *base.dev_members),
        also=package_set([*read_packages(table, "also"), *base.also]),
    )


def _read_platform(text: str, at: Location) -> Platform:
    system, _, rest = text.partition("-")
    processor, _, libc = rest.partition("-")
    is_libc_valid = not libc or (system == "linux" and libc in C_LIBRARIES)
    if system not in OPERATING_SYSTEMS or processor not in PROCESSORS or not is_libc_valid:
        hint = (
            f'write one like "linux-x64" or "linux-arm64-musl", of {", ".join(OPERATING_SYSTEMS)} '
            f"and {', '.join(PROCESSORS)}"
        )
        raise PolicyError(f"unknown platform {text!r}", at=at, hint=hint)
    return Platform(system, processor, libc or None)


def _read_python(table: PolicyTable) -> tuple[str, ...]:
    versions = table.values["python"]
    if not isinstance(versions, list):
        versions = [versions]
    # Without quotes, TOML reads 3.10 as the number 3.1.
    if not versions or not all(isinstance(each, str) and re.fullmatch(_PYTHON_VERSION, each) for each in versions):
        raise table.wrong("python", 'a version in quotes, as in python = "3.12", or a list of them')
    return tuple(versions)


def _read_features(table: PolicyTable) -> Literal["all", "default"] | tuple[str, ...]:
    value = table.values["features"]
    if value == "all":
        return "all"
    if value == "default":
        return "default"
    if not isinstance(value, list):
        raise table.wrong("features", '"all", "default", or a list such as ["tls"]')
    return tuple(text for text, _ in table.texts("features"))
