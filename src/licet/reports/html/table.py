"""The table of packages without its rows: the controls and the headings. `report.js` fills it from `table_data`."""

from collections.abc import Iterable

from licet.reports.html.content import VERDICT_LABELS, PageContent, license_label
from licet.reports.html.markup import Markup, section, tag


def packages_section(content: PageContent) -> Markup | None:
    """Returns the section with the search field, the filters, the pager and the empty table; None without packages."""
    if not content.packages:
        return None
    pager = tag(
        "div.pager",
        tag("p", id="status", role="status"),
        tag("button", "Previous", type="button", id="previous"),
        tag("button", "Next", type="button", id="next"),
    )
    return section(
        "packages",
        "All packages",
        tag("noscript", "This table needs scripts. Open the file in a browser that allows them."),
        tag("div.controls", *_controls(content), role="search"),
        pager,
        tag("table.packages", tag("thead", tag("tr", *_headings(content))), tag("tbody", id="rows")),
    )


def _controls(content: PageContent) -> list[Markup]:
    results = [package.result for package in content.packages]
    verdicts = {result.verdict for result in results}
    verdict_options = [_option(verdict, label) for verdict, label in VERDICT_LABELS.items() if verdict in verdicts]
    controls = [
        tag("label", "Search", tag("input", id="search", type="search", placeholder="Package or license")),
        _select("verdict", "Verdict", verdict_options),
        _select("license", "License", _sorted_options(license_label(result) for result in results)),
        _select("scope", "Scope", _sorted_options(result.package.scope for result in results)),
    ]
    if content.projects:
        project_options = _sorted_options(project.name for project in content.projects)
        controls.append(_select("user", content.project_noun.capitalize(), project_options))
    return controls


def _select(id: str, label: str, options: list[Markup]) -> Markup:
    return tag("label", label, tag("select", _option("", "All"), *options, id=id))


def _option(value: str, label: str) -> Markup:
    return tag("option", label, value=value)


def _sorted_options(names: Iterable[str]) -> list[Markup]:
    return [_option(name, name) for name in sorted(set(names), key=lambda name: (name.lower(), name))]


def _headings(content: PageContent) -> list[Markup]:
    """Each is a button that sorts the rows by its key."""
    labels = {"name": "Package", "license": "License", "verdict": "Verdict", "scope": "Scope"}
    if content.projects:
        labels["users"] = "Used by"
    return [tag("th", tag("button", label, type="button"), scope="col", data_key=key) for key, label in labels.items()]
