"""The keys of a policy file, and the words and expressions that they take."""

import re
from collections.abc import Mapping

from licet.ecosystems import ECOSYSTEMS
from licet.errors import PolicyError
from licet.expressions import Node, parse
from licet.model.diagnostics import Location
from licet.model.results import Tier
from licet.policy.document import PolicyTable
from licet.policy.entries import read_term
from licet.policy.model import PROPRIETARY

FORMAT_VERSION = 1
PROPRIETARY_WORDS = ("unlicensed", "proprietary")  # what a policy may write for it, in any letter case
PURL_TYPES = tuple(sorted([*ECOSYSTEMS, "generic"]))

# The lists, each with the tier of its entries.
TIERS: dict[str, Tier] = {"allow": "allowed", "review": "review", "deny": "denied"}
# The keys that take one of a few words. Each is a field of Policy, and each word maps to that field's value.
CHOICES: dict[str, Mapping[str, str]] = {
    "unlisted": TIERS,
    "unknown": TIERS,
    "unclear": TIERS,
    "unverified": {"review": "review", "fail": "fail"},
    "unchecked": {"warn": "warn", "fail": "fail"},
    "unresolved": {"fail": "fail", "review": "review"},
    "dev": {"check": "check", "review": "review", "skip": "skip"},
    "linking": {"library": "library", "combined": "combined"},
}
# The keys that are true or false, each with its field of Policy.
SWITCHES = {"deep": "deep", "standard-texts": "standard_texts"}
KEYS = (
    "version",
    "extends",
    *TIERS,
    *CHOICES,
    *SWITCHES,
    "ignore",
    "exclude",
    "vendored",
    "outbound",
    "prefer",
    "confidence-threshold",
    "exceptions",
    "clarifications",
    "can-use",
    "later",
    "lists",
    "ships",
    "texts",
    "permits",
)
# The keys of a repository's policy that hide something, which an organization's policy can let count.
PERMITS = ("exclude", "ignore", "ships", "clarifications")
SHIPS_KEYS = ("platforms", "python", "features", "dev-members", "also")
TEXT_KEYS = ("package", "versions", "file")
WAIVER_KEYS = ("package", "versions", "allow", "reason", "expires")
CLARIFICATION_KEYS = ("package", "versions", "license", "file", "sha256", "reason")

# What stands between the terms of `(MIT or ISC) & Zlib`: a sign, or AND or OR as a word of its own.
# The `or` in `GPL-2.0-or-later` is none.
_TERM_SEPARATOR = r"(?i)[()&|]|(?<![^\s()])(?:and|or)(?![^\s()])"


def check_keys(table: PolicyTable) -> None:
    """Raises PolicyError if a policy file has another format version, or a key that licet does not know."""
    version = table.values.get("version", FORMAT_VERSION)
    if type(version) is not int:  # `isinstance` would take `true`
        raise table.wrong("version", f"version = {FORMAT_VERSION}")
    if version != FORMAT_VERSION:
        message = f"this licet reads only version {FORMAT_VERSION} of the policy format"
        raise PolicyError(message, at=table.at("version"), hint="upgrade licet")
    table.allow_only(KEYS)


def read_expression(text: str, at: Location | None) -> Node:
    """Returns the tree of an SPDX expression. Raises PolicyError if it is malformed, or if a term is not an id."""
    for term in re.split(_TERM_SEPARATOR, text):
        if term.strip():
            read_term(term, at)
    parsed = parse(text)
    if parsed.notes:
        raise PolicyError(parsed.notes[0], at=at, hint='write an SPDX expression, such as "MIT OR Apache-2.0"')
    return parsed.tree


def read_outbound(text: str, at: Location | None) -> Node:
    """As `read_expression`, for a project's own license, which may also be "proprietary" or "UNLICENSED"."""
    if text.lower() in PROPRIETARY_WORDS:
        return PROPRIETARY
    return read_expression(text, at)
