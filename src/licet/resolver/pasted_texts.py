"""Whole license texts in a field that should name a license, and the stand-in that licet.lock keeps for one."""

from functools import lru_cache

from licet.ecosystems.declared import read_claims
from licet.model.licenses import Claim

# A license field with more than this holds a license's text, not its name.
_MAX_NAME_LENGTH = 200
_MAX_NAME_LINE_BREAKS = 1
_MAX_FIRST_LINE = 80


def is_pasted(claim: Claim) -> bool:
    """Returns whether a claim is a whole text, as Python's `License` field often is."""
    if claim.kind != "license":
        return False
    return len(claim.text) > _MAX_NAME_LENGTH or claim.text.count("\n") > _MAX_NAME_LINE_BREAKS


@lru_cache(maxsize=256)
def without_texts(claims: tuple[Claim, ...], ecosystem: str) -> tuple[Claim, ...]:
    """Returns claims that state the same license, with a few words in the place of each pasted text.

    A text stays if no shorter words would be read as it is, as with a long expression.
    """
    shortened = list(claims)
    for index, claim in enumerate(claims):
        if not is_pasted(claim):
            continue
        from licet.detection.terms_digest import terms_digest  # hashlib is slow to import

        digest = terms_digest([claim.text])
        first_line = claim.text.strip().partition("\n")[0][:_MAX_FIRST_LINE]
        for words in (f"text {digest}", f"{first_line}, text {digest}", f"Proprietary, text {digest}", first_line):
            shortened[index] = claim._replace(text=words)
            if _meaning(shortened, ecosystem) == _meaning(list(claims), ecosystem):
                break
        else:
            shortened[index] = claim
    return tuple(shortened)


def _meaning(claims: list[Claim], ecosystem: str) -> object:
    return read_claims(claims, ecosystem)._replace(notes=())
