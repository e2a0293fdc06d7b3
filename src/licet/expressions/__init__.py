"""Declared text, to a tree of terms, to options as bitmasks."""

from licet.expressions.catalog import CATEGORIES, category, license_id, normalizer_version
from licet.expressions.claims import combine_claims, contradicts, settle
from licet.expressions.later import expand_later
from licet.expressions.options import Options, Vocabulary, equivalent, meaning
from licet.expressions.parser import ParsedLicense, parse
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
