"""The published versions of a license, and which of them `-or-later` and `+` offer."""

import re
from collections.abc import Mapping, Sequence
from functools import cache

from licet.expressions.catalog import is_reference, license_ids
from licet.expressions.tree import Node, any_of, join_term, split_term, substitute

Later = Mapping[str, Sequence[str]]  # an or-later license, and the licenses that it offers

# "GPL-2.0-only" or "LPPL-1.3c". The version needs a dot, because the 2 of "BSD-2-Clause" counts clauses.
_VERSIONED_ID = r"(?P<name>.+?)-(?P<version>\d+(?:\.\d+)+)(?P<letter>[a-z]?)(?P<suffix>-.+|)"


def is_range(license: str) -> bool:
    """Whether a license also offers its later versions, as `GPL-2.0-or-later` and `EUPL-1.1+` do."""
    return license.endswith(("-or-later", "+")) and not is_reference(license)


def first_version(license: str) -> str:
    """Returns the oldest version that a license offers: `GPL-2.0-only` for `GPL-2.0-or-later`, and `MIT` for `MIT`."""
    if not is_range(license):
        return license
    if license.endswith("+"):
        return license.removesuffix("+")
    return license.removesuffix("-or-later") + "-only"


def versions_of(name: str) -> tuple[str, ...]:
    """Returns each published version of a license, oldest first: `MPL` gives MPL-1.0, MPL-1.1 and MPL-2.0."""
    return _series(name, suffix="") or _series(name, suffix="-only")


def published_from(license: str) -> tuple[str, ...]:
    """Returns the versions that an or-later license offers, oldest first: `EUPL-1.1+` gives EUPL-1.1 and EUPL-1.2."""
    first = first_version(license)
    parts = re.fullmatch(_VERSIONED_ID, first)
    if parts is None:
        return (first,)
    series = _series(parts["name"], parts["suffix"])
    if first not in series:
        return (first,)
    return series[series.index(first) :]


@cache
def _series(name: str, suffix: str) -> tuple[str, ...]:
    """The ids that differ only in their version, oldest first."""
    versions = {}
    for spdx_id in license_ids():
        if not spdx_id.startswith(name):
            continue
        parts = re.fullmatch(_VERSIONED_ID, spdx_id)
        if parts and parts["name"] == name and parts["suffix"] == suffix:
            numbers = [int(number) for number in parts["version"].split(".")]
            versions[spdx_id] = (numbers, parts["letter"])
    return tuple(sorted(versions, key=lambda spdx_id: versions[spdx_id]))


def expand_later(tree: Node, later: Later | None = None) -> Node:
    """Returns the tree with each or-later term replaced by the choice among its versions.

    `later` is the policy's `[later]`, which overrides the published versions.
    """
    overrides = later or {}

    def choice_of_versions(term: str) -> Node:
        license, exception = split_term(term)
        if not is_range(license):
            return term
        versions = overrides.get(license) or published_from(license)
        return any_of(join_term(version, exception) for version in versions)

    return substitute(tree, choice_of_versions)
