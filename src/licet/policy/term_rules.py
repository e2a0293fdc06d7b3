"""Decides the tier of one term, with the reason: by exceptions, the policy's lists, and compatibility."""

from collections.abc import Sequence

from licet.expressions import NOASSERTION, category
from licet.expressions.catalog import is_reference
from licet.expressions.copyleft import is_linkable_gpl
from licet.expressions.families import family_of, members
from licet.expressions.tree import join_term, split_term
from licet.model.diagnostics import Location
from licet.model.results import Tier
from licet.model.tuples import NamedTuple
from licet.policy.compatibility import MATRIX, Compatibility, Fit, worst
from licet.policy.entries import SEVERITY, ListEntries, deciding_entry, weak_copyleft_entry
from licet.policy.model import Policy, Waiver

OutboundOption = tuple[str, ...]  # the terms of one option of the project's own license
_VERBS: dict[Tier, str] = {"allowed": "is allowed", "review": "needs review", "denied": "is denied"}


class TermResult(NamedTuple):
    """The tier of one term, and why it has it."""

    tier: Tier
    reason: str  # `allowed`, `exception`, or the reason of a Violation
    message: str  # a whole clause, such as "GPL-3.0-only is denied"
    rule: Location | None = None  # the policy line that decided it


def shown(term: str) -> str:
    """Returns a term as a message names it. The vague `LicenseRef-vague-BSD` is `"BSD"`, in quotes."""
    license, exception = split_term(term)
    family = family_of(license)
    if family is None:
        return term
    return join_term(f'"{family}"', exception)


class TermRules:
    """Judges terms by one policy, for a project whose own license has the options `outbound`."""

    def __init__(self, policy: Policy, outbound: Sequence[OutboundOption]) -> None:
        self._policy = policy
        self._entries = ListEntries(policy.entries)
        self._outbound = outbound
        self._compatibility = Compatibility(policy.linking, policy.can_use)

    def of(self, term: str, waivers: Sequence[Waiver] = (), under: OutboundOption | None = None) -> TermResult:
        """Returns the result for a term of a package that has these exceptions.

        `under` is the outbound option that the term must be compatible with. None tests the lists alone.
        """
        # 1. An exception for the package outranks all else.
        waived = self._by_waivers(term, waivers)
        if waived is not None:
            return waived

        # 2. A vague name, such as "BSD", is judged by each license that it may mean.
        license, _ = split_term(term)
        if members(license) and not self._entries.deciding(term):
            return self._by_members(term, waivers, under)

        # 3. The lists decide, and compatibility can only make that worse.
        listed = self._by_lists(term)
        if under is None or license == NOASSERTION:
            return listed
        return self._with_compatibility(listed, term, under)

    def _by_waivers(self, term: str, waivers: Sequence[Waiver]) -> TermResult | None:
        """Returns None if no exception names the term or its license."""
        license, _ = split_term(term)
        is_custom = _has_custom_addition(term)
        for waiver in waivers:
            # What allows a license allows it with an SPDX exception, but a custom addition may take rights away.
            by_license = not is_custom and deciding_entry(waiver.allow, license)
            by_category = is_linkable_gpl(term) and weak_copyleft_entry(waiver.allow)
            if deciding_entry(waiver.allow, term) or by_license or by_category:
                return TermResult("allowed", "exception", f"{shown(term)} is allowed by an exception", waiver.at)
        if is_custom and any(deciding_entry(waiver.allow, license) for waiver in waivers):
            # The license is excepted, so only the addition is left to judge.
            return self._by_entry(term) or self._custom_addition(term)
        return None

    def _by_members(self, term: str, waivers: Sequence[Waiver], under: OutboundOption | None) -> TermResult:
        """Returns the tier that all meanings of a vague term share, or else the policy's `unknown` tier."""
        license, exception = split_term(term)
        names = ", ".join(members(license))
        first, *others = [self.of(join_term(member, exception), waivers, under) for member in members(license)]
        if all(other.tier == first.tier for other in others):
            return first._replace(message=f"{shown(term)} {_VERBS[first.tier]}, whichever of {names} it means")
        return self._unknown("vague", f"{shown(term)} could be any of {names}, which are not all allowed")

    def _by_lists(self, term: str) -> TermResult:
        """Returns the result by the entry that covers a term, or else by the rules for what no entry covers."""
        by_entry = self._by_entry(term)
        if by_entry is not None:
            return by_entry
        _, exception = split_term(term)
        if exception:
            return self._unlisted_with_exception(term)
        if term == NOASSERTION:
            return self._unknown("unknown", "the license is not identified")
        if is_reference(term):
            return self._unknown("unknown", f"{term} is a custom license that the policy does not name")
        return self._by_copyleft_rule(term) or self._unlisted(term)

    def _by_entry(self, term: str) -> TermResult | None:
        entry = self._entries.deciding(term)
        if entry is None:
            return None
        message = f"{shown(term)} {_VERBS[entry.tier]}"
        if entry.text != term:
            message += f" ({entry.text})"
        return TermResult(tier=entry.tier, reason=entry.tier, message=message, rule=entry.at)

    def _unlisted_with_exception(self, term: str) -> TermResult:
        """`A WITH E` takes the tier of A. If E is a custom addition, it takes the worse of that and `unknown`."""
        license, _ = split_term(term)
        of_license = self._by_lists(license)
        if _has_custom_addition(term) and SEVERITY[self._policy.unknown] > SEVERITY[of_license.tier]:
            return self._custom_addition(term)
        if of_license.tier == "allowed":
            return of_license
        as_weak_copyleft = self._as_weak_copyleft(term)
        if as_weak_copyleft and SEVERITY[as_weak_copyleft.tier] <= SEVERITY[of_license.tier]:
            return as_weak_copyleft
        # The exception may make a copyleft license fit where it alone does not.
        return self._by_copyleft_rule(term) or of_license

    def _as_weak_copyleft(self, term: str) -> TermResult | None:
        """Judges the GPL with a linking exception by its category. None for other terms, or if an entry names it."""
        if not is_linkable_gpl(term):
            return None
        for_license = self._entries.deciding(split_term(term).license)
        if for_license is not None and not for_license.is_category:
            return None
        entry = weak_copyleft_entry(self._policy.entries)
        if entry is None:
            return self._unlisted(term)
        return TermResult(entry.tier, entry.tier, f"{term} {_VERBS[entry.tier]} ({entry.text})", entry.at)

    def _unlisted(self, term: str) -> TermResult:
        message = f"{term} is in no list"
        if self._policy.unlisted == "denied":
            message = f"{term} is not in the allow list"
        return TermResult(self._policy.unlisted, "unlisted", message, self._policy.lines.get("unlisted"))

    def _custom_addition(self, term: str) -> TermResult:
        license, addition = split_term(term)
        return self._unknown("unknown", f"{addition} is a custom addition to {license}")

    def _unknown(self, reason: str, message: str) -> TermResult:
        return TermResult(self._policy.unknown, reason, message, self._policy.lines.get("unknown"))

    def _by_copyleft_rule(self, term: str) -> TermResult | None:
        """Applies the built-in rule: strong copyleft is allowed only where the project's own license can include it.

        Returns None if the policy has no such rule, if the term is not strong copyleft, or if an entry covers it.
        """
        license, _ = split_term(term)
        if not self._policy.copyleft_where_it_fits or category(license) != "strong-copyleft":
            return None
        if self._entries.deciding(license):
            return None
        if not self._outbound:
            message = f"{term} is strong copyleft, and the project states no exact license"
            return TermResult("denied", "unlisted", message)

        fits = {under: self._fit(under, term) for under in self._outbound}
        best = min(fits, key=lambda under: SEVERITY[fits[under].tier])
        fit = fits[best]
        if fit.tier == "allowed" and fit.by_linking_exception:
            # That makes it weak copyleft in effect, which this policy sends to review.
            return TermResult("review", "review", f"{term} needs review (copyleft with a linking exception)")
        if fit.tier == "allowed":
            return TermResult("allowed", "allowed", f"{term} fits the project's own license")
        if fit.tier == "review" and not fit.by_matrix:
            message = f"{term} is strong copyleft, not known to fit the project's license"
            return TermResult("denied", "unlisted", message)
        return self._incompatible(term, best, fit)

    def _with_compatibility(self, listed: TermResult, term: str, under: OutboundOption) -> TermResult:
        """Returns the worse of a term's result by the lists and its compatibility with an outbound option."""
        license, exception = split_term(term)
        meanings = members(license) or (license,)
        fit = worst([self._fit(under, join_term(meaning, exception)) for meaning in meanings])
        if fit.tier == "allowed" or SEVERITY[fit.tier] < SEVERITY[listed.tier]:
            return listed
        incompatible = self._incompatible(term, under, fit)
        if SEVERITY[fit.tier] > SEVERITY[listed.tier]:
            return incompatible

        # Both give the same tier.
        if listed.reason == "unknown":
            return listed
        if listed.reason in ("denied", "review"):
            # Moving it to `allow` would not help, so the reason is the incompatibility. The entry is still named first.
            return incompatible._replace(message=f"{listed.message}; {incompatible.message}", rule=listed.rule)
        return incompatible

    def _fit(self, under: OutboundOption, term: str) -> Fit:
        """Returns whether every term of an outbound option can include a term."""
        if term in under:
            return Fit("allowed", "its own license")
        return worst([self._compatibility.fit(own, term) for own in under])

    def _incompatible(self, term: str, under: OutboundOption, fit: Fit) -> TermResult:
        """Returns the result for a term that does not fit an outbound option, or is not known to."""
        own = " AND ".join(under)
        rule = self._policy.lines.get("outbound")
        if fit.tier == "denied":
            message = f"{shown(term)} is incompatible with the project's {own} ({fit.basis})"
            if fit.obstacle:
                message += f": {fit.obstacle}"
            return TermResult("denied", "incompatible", message, rule)
        why = fit.basis
        if fit.by_matrix:
            why = f"{MATRIX} leaves it open"
        message = f"{shown(term)} may not fit the project's {own} ({why})"
        return TermResult("review", "compatibility-unknown", message, rule)


def _has_custom_addition(term: str) -> bool:
    """Returns whether what follows `WITH` is no SPDX exception, as in `MIT WITH AdditionRef-acme`."""
    _, exception = split_term(term)
    return exception is not None and is_reference(exception)
