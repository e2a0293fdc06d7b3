"""Rewrites ranges of versions: Poetry's as PEP 440 specifiers, and those of Python as markers."""

import re

from licet.ecosystems.pypi.markers import all_of, any_of

_CLAUSE = r"(?P<operator>[<>=!~^]*)\s*(?P<version>[^\s,<>=~^]+)"  # `>= 1.2`, `^1.2` or `1.2.*`
_NUMBERS = r"[0-9]{1,18}(?:\.[0-9]{1,18})*"  # the start of `1.2.3rc1`


def as_specifiers(text: str) -> str:
    """Returns a range in PEP 440's words, with `||` between its alternatives: `>=1.2,<2` for `^1.2`."""
    return "||".join(",".join(map("".join, clauses)) for clauses in _alternatives(text))


def python_marker(text: str) -> str:
    """Returns a marker that holds for the versions of Python in a range such as `>=3.10,<4` or `^3.10`."""
    markers = []
    for clauses in _alternatives(text):
        markers.append(all_of(*(f"python_full_version {operator} '{version}'" for operator, version in clauses)))
    return any_of(*markers)


def _alternatives(text: str) -> list[list[tuple[str, str]]]:
    """Returns each alternative's clauses, as an operator and a version."""
    alternatives = []
    for alternative in re.split(r"\|\|?", " ".join(text.split())):
        clauses = []
        for clause in re.finditer(_CLAUSE, alternative):
            clauses += _standard_clauses(clause["operator"], clause["version"])
        alternatives.append(clauses)
    return alternatives


def _standard_clauses(operator: str, version: str) -> list[tuple[str, str]]:
    if version == "*":
        return []
    if operator in ("", "="):
        return [("==", version)]
    release = re.match(_NUMBERS, version)
    if operator not in ("^", "~") or not release:
        return [(operator, version)]

    numbers = [int(number) for number in release.group().split(".")]
    fixed = numbers[:2]
    if operator == "^":  # up to the first number that is not zero
        fixed = []
        for number in numbers:
            fixed.append(number)
            if number:
                break
    fixed[-1] += 1
    return [(">=", version), ("<", ".".join(map(str, fixed)))]
