"""Reads a manifest's license claims by the rule of its ecosystem."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from licet.ecosystems import ECOSYSTEMS
from licet.expressions import ParsedLicense, combine_claims
from licet.expressions.tree import Operator
from licet.model.licenses import Claim, ListRule


def read_claims(claims: Sequence[Claim], ecosystem: str, lists: Mapping[str, Operator] | None = None) -> ParsedLicense:
    """The license that the claims state. `lists` is the policy's `[lists]`, which overrides an ecosystem's rule."""
    rule = ListRule()
    if ecosystem in ECOSYSTEMS:
        rule = ECOSYSTEMS[ecosystem].list_rule
    if lists and ecosystem in lists:
        rule = rule._replace(several=lists[ecosystem])
    return _combined(tuple(claims), rule)


# A package's claims are read at several steps, and reading a pasted text is slow.
_combined = lru_cache(maxsize=1024)(combine_claims)
