"""Writes the attribution file for what ships. Exit 0: complete; 1: a package is denied; 2: something is missing."""

import argparse
from collections.abc import Iterator

from licet.analysis.attribution import Attribution, attribute
from licet.cli import COULD_NOT_CHECK
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, emit, print_diagnostics
from licet.model.diagnostics import Diagnostic
from licet.model.packages import Package
from licet.reports import listing, messages, notices

_RENDERERS = {"text": notices.as_text, "markdown": notices.as_markdown, "html": notices.as_html}


def configure(parser: argparse.ArgumentParser) -> None:
    add_paths(parser)
    add_source_options(parser)
    add_output_options(parser, list(_RENDERERS))


def run(arguments: argparse.Namespace) -> int:
    attribution = attribute(settings_from(arguments))
    gaps = list(_gaps(attribution))
    print_diagnostics([*attribution.diagnostics, *gaps])
    is_unread = any(diagnostic.level == "error" for diagnostic in attribution.diagnostics)
    if attribution.credits or not is_unread:
        emit(_RENDERERS[arguments.format](attribution), arguments)
    if is_unread or any(gap.code != "denied" for gap in gaps):
        return COULD_NOT_CHECK
    return 1 if gaps else 0


def _gaps(attribution: Attribution) -> Iterator[Diagnostic]:
    """What keeps the file from being fit to ship: one diagnostic for all packages with the same cause."""
    causes: dict[tuple[str, str, str], list[Package]] = {}
    for result, chosen, _, missing in attribution.credits:
        if cause := missing or result.unresolved:
            what = "no license text" if missing else "no license"
            causes.setdefault(("incomplete", what, f"{cause.reason}; {cause.hint}"), []).append(result.package)
        if not chosen and not result.unresolved:
            causes.setdefault(("denied", "no permitted option", "`licet check` says why"), []).append(result.package)
    for (code, what, why), packages in causes.items():
        names = listing.some([messages.name_of(package) for package in packages])
        yield Diagnostic(code, "error", f"{what} for {names}: {why}")
