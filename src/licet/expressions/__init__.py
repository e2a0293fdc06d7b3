"""License expressions: reads declared text as a tree of terms, and compiles a tree to its options."""

from licet.expressions.catalog import license_id, normalizer_version
from licet.expressions.categories import CATEGORIES, category
from licet.expressions.claims import combine_claims
from licet.expressions.equivalence import equivalent, meaning
from licet.expressions.later import expand_later
from licet.expressions.options import Options, Vocabulary
from licet.expressions.parsed import ParsedLicense
from licet.expressions.parser import parse
from licet.expressions.settling import contradicts, settle
from licet.expressions.tree import NOASSERTION, Group, Node, all_of, any_of, as_json, render, terms

__all__ = [
    "CATEGORIES",
    "NOASSERTION",
    "Group",
    "Node",
    "Options",
    "ParsedLicense",
    "Vocabulary",
    "all_of",
    "any_of",
    "as_json",
    "category",
    "combine_claims",
    "contradicts",
    "equivalent",
    "expand_later",
    "license_id",
    "meaning",
    "normalizer_version",
    "parse",
    "render",
    "settle",
    "terms",
]
