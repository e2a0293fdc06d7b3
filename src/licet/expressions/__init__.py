"""Declared text, to a tree of terms, to options as bitmasks."""

from licet.expressions.catalog import CATEGORIES, category, license_id, normalizer_version
from licet.expressions.claims import contradicts, read_claims, settle
from licet.expressions.later import expand_later
from licet.expressions.options import Options, Vocabulary, equivalent, meaning
from licet.expressions.parser import Reading, parse
from licet.expressions.tree import NOASSERTION, Group, Node, all_of, any_of, as_json, render, terms

__all__ = [
    "CATEGORIES",
    "NOASSERTION",
    "Group",
    "Node",
    "Options",
    "Reading",
    "Vocabulary",
    "all_of",
    "any_of",
    "as_json",
    "category",
    "contradicts",
    "equivalent",
    "expand_later",
    "license_id",
    "meaning",
    "normalizer_version",
    "parse",
    "read_claims",
    "render",
    "settle",
    "terms",
]
