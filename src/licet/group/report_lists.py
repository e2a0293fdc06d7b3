"""Works out from a JSON report what a package's list of licenses means under each setting of `[lists]`.

A report has the claims only as one text, and the expression only under the setting that the check ran with.
"""

from collections.abc import Mapping, Sequence
from functools import cache

from licet.ecosystems.declared import read_claims
from licet.expressions.tree import Operator
from licet.group.records import CLAIM_SEPARATOR
from licet.model.licenses import Claim

ListSetting = Operator | None  # None: the policy has no `[lists]` entry for the ecosystem
_SETTINGS: tuple[ListSetting, ...] = (None, "and", "or")


@cache
def expressions_by_setting(ecosystem: str, raw: str, declared: str, final: str) -> Mapping[ListSetting, str | None]:
    """Returns a package's expression under each setting, or None for one under which the report does not tell.

    `raw` and `declared` are the text and the expression of its declared statement. `final` is the expression that it
    was judged by, which differs from `declared` if its license files had a part in it.
    """
    # `raw` is one claim, or several joined. A guess counts only if it gives the declared expression under some setting.
    guesses = []
    for claims in ([Claim("license", raw)], _split_claims(raw)):
        guess = {setting: _expression(claims, ecosystem, setting) for setting in _SETTINGS}
        if declared in guess.values():
            guesses.append(guess)
    if not guesses:
        return _without_claims(declared, final)

    expressions: dict[ListSetting, str | None] = {}
    for setting in _SETTINGS:
        possible = {guess[setting] for guess in guesses}
        if possible == {declared}:
            expressions[setting] = final
        elif len(possible) == 1 and final == declared:
            expressions[setting] = possible.pop()
        else:
            expressions[setting] = None
    return expressions


def _split_claims(raw: str) -> list[Claim]:
    claims = []
    for text in raw.split(CLAIM_SEPARATOR):
        if text.startswith("License ::"):
            claims.append(Claim("classifier", text))
        else:
            claims.append(Claim("license", text))
    return claims


def _expression(claims: Sequence[Claim], ecosystem: str, setting: ListSetting) -> str:
    lists = None
    if setting:
        lists = {ecosystem: setting}
    return read_claims(tuple(claims), ecosystem, lists).expression


def _without_claims(declared: str, final: str) -> dict[ListSetting, str | None]:
    """For names that were identified by the links beside them, which a report does not have."""
    if " OR " in declared:  # that may be the list's doing, or one claim's own
        return dict.fromkeys(_SETTINGS)
    return {None: final, "and": final, "or": None}
