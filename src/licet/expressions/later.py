"""The published versions of a license, and what `-or-later` and `+` offer."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from licet.expressions.catalog import is_reference, license_ids
from licet.expressions.tree import Node, any_of, join_term, split_term, substitute

Later = Mapping[str, Sequence[str]]  # an or-later license, and the licenses that it offers

# The version needs a dot: the 2 of BSD-2-Clause counts clauses.
_VERSIONED = r"(.+?)-(\d+(?:\.\d+)+)([a-z]?)(-.+)?"


def is_range(license: str) -> bool:
    return license.endswith(("-or-later", "+")) and not is_reference(license)


def versions_of(stem: str) -> tuple[str, ...]:
    """Each published version of a license, oldest first: `MPL` gives MPL-1.0, MPL-1.1 and MPL-2.0."""
    return _series(stem, "") or _series(stem, "-only")


def published_from(license: str) -> tuple[str, ...]:
    """The versions that an or-later license offers, its own first."""
    first = license[:-1] if license.endswith("+") else license.removesuffix("-or-later") + "-only"
    match = re.fullmatch(_VERSIONED, first)
    series = _series(match[1], match[4] or "") if match else ()
    return series[series.index(first) :] if first in series else (first,)


@cache
def _series(stem: str, suffix: str) -> tuple[str, ...]:
    found = (re.fullmatch(_VERSIONED, name) for name in license_ids() if name.startswith(stem))
    members = [match for match in found if match and match[1] == stem and (match[4] or "") == suffix]
    members.sort(key=lambda match: ([int(number) for number in match[2].split(".")], match[3]))
    return tuple(match[0] for match in members)


def expand_later(tree: Node, later: Later | None = None) -> Node:
    """The tree with each or-later term replaced by the choice among its versions."""

    def versions(term: str) -> Node:
        license, exception = split_term(term)
        if not is_range(license):
            return term
        return any_of(join_term(one, exception) for one in (later or {}).get(license) or published_from(license))

    return substitute(tree, versions)
