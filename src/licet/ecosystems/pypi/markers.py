"""Evaluates environment markers for a choice of dependency groups."""

import re
from functools import lru_cache

from licet.model.purl import python_name

# A quoted string or a variable: `'nt'`, `os_name`.
_OPERAND = r"""(?:"[^"]*"|'[^']*'|(?<![\w.])[\w.]+)"""
# os_name == 'nt'
_COMPARISON = re.compile(rf"{_OPERAND}\s*(?:[<>=!~]+|\bnot\s+in\b|\bin\b)\s*{_OPERAND}")
# "docs" in dependency_groups
_GROUP_TEST = re.compile(r"""["'](?P<group>[^"']+)["']\s*in\s+dependency_groups""")

# Comparisons that come out the same in every environment.
_TRUE = '"" in os_name'
_FALSE = '"" not in os_name'


@lru_cache(maxsize=1024)
def can_apply_with_groups(marker: str, groups: frozenset[str]) -> bool:
    """Returns whether a marker can be true in some environment when only these dependency groups are installed.

    The groups' names must be normalized. A marker that cannot be parsed counts as true, so its package is judged.
    """
    if "dependency_groups" not in marker:
        return True
    from packaging.markers import Marker  # slow to import, and most lockfiles have no groups

    def best_case(comparison: re.Match[str]) -> str:
        group_test = _GROUP_TEST.fullmatch(comparison.group())
        if group_test and python_name(group_test["group"]) not in groups:
            return _FALSE
        return _TRUE

    # `packaging` evaluates for one environment. To ask about all of them, each comparison gives way to its best case.
    try:
        return Marker(_COMPARISON.sub(best_case, marker)).evaluate()
    except (ValueError, SyntaxError, RecursionError):  # a marker's quoting or depth can raise the last two
        return True
