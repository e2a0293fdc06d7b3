"""The tier of one term, and why: by the policy's lists, and by its fit with the project's own license."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from licet.expressions import NOASSERTION, category
from licet.expressions.catalog import is_reference
from licet.expressions.families import family_of, members
from licet.expressions.tree import join_term, split_term
from licet.model.diagnostics import Location
from licet.model.results import Tier
from licet.policy.compatibility import MATRIX, Compatibility, Fit, worst
from licet.policy.entries import SEVERITY, ListEntries, deciding_entry
from licet.policy.model import Policy, Waiver

OutboundOption = tuple[str, ...]  # the terms of one option of the project's own license
_VERBS: dict[Tier, str] = {"allowed": "is allowed", "review": "needs review", "denied": "is denied"}


class TermResult(NamedTuple):
    tier: Tier
    reason: str
    message: str
    rule: Location | None = None


def shown(term: str) -> str:
    """A term as a sentence names it."""
    license, exception = split_term(term)
    family = family_of(license)
    return join_term(f'"{family}"', exception) if family else term


class TermRules:
    """A policy, applied to a project with these outbound options."""

    def __init__(self, policy: Policy, outbound: Sequence[OutboundOption]) -> None:
        self._policy = policy
        self._entries = ListEntries(policy.entries)
        self._outbound = outbound
        self._compatibility = Compatibility(policy.linking, policy.can_use)

    def of(self, term: str, waivers: Sequence[Waiver] = (), under: OutboundOption | None = None) -> TermResult:
        """`under` is the outbound option to test against; None tests the lists alone."""
        license, exception = split_term(term)
        is_custom = exception is not None and is_reference(exception)
        for waiver in waivers:
            if deciding_entry(waiver.allow, term) or (not is_custom and deciding_entry(waiver.allow, license)):
                return TermResult("allowed", "exception", f"{shown(term)} is allowed by an exception", waiver.at)
        if is_custom and any(deciding_entry(waiver.allow, license) for waiver in waivers):
            return self._named(term) or self._custom_addition(term)
        if members(license) and not self._entries.deciding(term):
            return self._of_family(term, lambda member: self.of(member, waivers, under))
        listed = self._listed(term)
        if under is None or license == NOASSERTION:
            return listed
        fit = worst([self._fit(under, join_term(member, exception)) for member in members(license) or (license,)])
        if fit.tier == "allowed" or SEVERITY[fit.tier] < SEVERITY[listed.tier]:
            return listed
        if fit.tier == listed.tier and listed.reason == "unknown":
            return listed
        misfit = self._misfit(term, under, fit)
        if fit.tier != listed.tier or listed.reason not in ("denied", "review"):
            return misfit
        # Moving it to `allow` would not help, so the reason is the misfit; the entry is still what to look at first.
        return misfit._replace(message=f"{listed.message}; {misfit.message}", rule=listed.rule)

    def _of_family(self, term: str, rule: Callable[[str], TermResult]) -> TermResult:
        license, exception = split_term(term)
        term_results = [rule(join_term(member, exception)) for member in members(license)]
        names = ", ".join(members(license))
        if len({term_result.tier for term_result in term_results}) == 1:
            message = f"{shown(term)} {_VERBS[term_results[0].tier]}, whichever of {names} it means"
            return term_results[0]._replace(message=message)
        return self._unknown("vague", f"{shown(term)} could be any of {names}, which are not all allowed")

    def _named(self, term: str) -> TermResult | None:
        if (entry := self._entries.deciding(term)) is None:
            return None
        because = "" if entry.text == term else f" ({entry.text})"
        return TermResult(entry.tier, entry.tier, f"{shown(term)} {_VERBS[entry.tier]}{because}", entry.at)

    def _listed(self, term: str) -> TermResult:
        policy = self._policy
        if named := self._named(term):
            return named
        license, exception = split_term(term)
        if exception:
            own = self._listed(license)
            if is_reference(exception) and SEVERITY[policy.unknown] > SEVERITY[own.tier]:
                return self._custom_addition(term)
            return own if own.tier == "allowed" else self._copyleft(term) or own
        if term == NOASSERTION:
            return self._unknown("unknown", "the license is not identified")
        if is_reference(term):
            return self._unknown("unknown", f"{term} is a custom license that the policy does not name")
        message = f"{term} is in no list" if policy.unlisted != "denied" else f"{term} is not in the allow list"
        return self._copyleft(term) or TermResult(policy.unlisted, "unlisted", message, policy.lines.get("unlisted"))

    def _custom_addition(self, term: str) -> TermResult:
        license, addition = split_term(term)
        return self._unknown("unknown", f"{addition} is a custom addition to {license}")

    def _unknown(self, reason: str, message: str) -> TermResult:
        return TermResult(self._policy.unknown, reason, message, self._policy.lines.get("unknown"))

    def _copyleft(self, term: str) -> TermResult | None:
        """The built-in rule: strong copyleft is allowed only where the project's own license can include it."""
        license = split_term(term)[0]
        if not self._policy.copyleft_where_it_fits or category(license) != "strong-copyleft":
            return None
        if self._entries.deciding(license):
            return None
        if not self._outbound:
            return TermResult("denied", "unlisted", f"{term} is strong copyleft, and the project states no license")
        fit, under = min(((self._fit(o, term), o) for o in self._outbound), key=lambda pair: SEVERITY[pair[0].tier])
        if fit.tier == "allowed":
            # A linking exception makes it weak copyleft in effect, which this policy sends to review.
            if fit.basis.endswith("for a library"):
                return TermResult("review", "review", f"{term} needs review (copyleft with a linking exception)")
            return TermResult("allowed", "allowed", f"{term} fits the project's own license")
        if fit.tier == "review" and fit.basis != MATRIX:
            return TermResult(
                "denied", "unlisted", f"{term} is strong copyleft, not known to fit the project's license"
            )
        return self._misfit(term, under, fit)

    def _fit(self, under: OutboundOption, term: str) -> Fit:
        if term in under:
            return Fit("allowed", "its own license")
        return worst([self._compatibility.fit(own, term) for own in under])

    def _misfit(self, term: str, under: OutboundOption, fit: Fit) -> TermResult:
        own, at = " AND ".join(under), self._policy.lines.get("outbound")
        if fit.tier == "denied":
            return TermResult(
                "denied", "incompatible", f"{shown(term)} is incompatible with the project's {own} ({fit.basis})", at
            )
        doubt = f"{MATRIX} leaves it open" if fit.basis == MATRIX else fit.basis
        return TermResult(
            "review", "compatibility-unknown", f"{shown(term)} may not fit the project's {own} ({doubt})", at
        )
