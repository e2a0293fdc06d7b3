"""NuGet's versions: semantic ones with up to four numbers, in which case does not matter."""

import re

from licet.ecosystems.common.semver import SemanticVersion, semver_key

_VERSION = r"(?P<numbers>\d{1,10}(?:\.\d{1,10}){0,3})(?P<pre_release>-[^+]+)?(?:\+.*)?"  # 1.2.3.4-rc.1+build5


def normalized(version: str) -> str:
    """Returns a version as folders and addresses spell it: `1.02.0.0-RC+5` becomes `1.2.0-rc`."""
    match = re.fullmatch(_VERSION, version.lower())
    if match is None:
        return version.lower()
    numbers = _four_numbers(match["numbers"])
    if numbers[3] == 0:
        numbers = numbers[:3]
    return ".".join(map(str, numbers)) + (match["pre_release"] or "")


def version_key(version: str) -> SemanticVersion | None:
    """Returns the sort key of a version, or None if the text is none."""
    match = re.fullmatch(_VERSION, version.lower())
    if match is None:
        return None
    key = semver_key(f"0{match['pre_release'] or ''}")
    if key is None:
        return None
    return key._replace(numbers=_four_numbers(match["numbers"]))


def _four_numbers(text: str) -> tuple[int, ...]:
    return (*map(int, text.split(".")), 0, 0, 0)[:4]
