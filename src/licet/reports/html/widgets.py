"""The small elements that several sections of the page use."""

from licet.model.results import Verdict
from licet.reports.html.content import VERDICT_LABELS
from licet.reports.html.markup import Markup, tag


def badge(verdict: Verdict) -> Markup:
    """Returns a verdict's name in its color."""
    return tag(f"span.badge.{verdict}", VERDICT_LABELS[verdict])


def filter_link(label: str, **filters: str) -> Markup:
    """Returns a link to the table of packages, which the script narrows to `filters`, such as `verdict="denied"`."""
    data_attributes = {f"data_{name}": value for name, value in filters.items()}
    return tag("a.narrowing", label, href="#packages", **data_attributes)
