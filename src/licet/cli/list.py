"""Lists every dependency with its license, whatever its verdict. Exit 0: listed; 2: a file could not be read."""

import argparse

from licet.analysis.inventory import Inventory, take_inventory
from licet.cli import exit_codes
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, print_diagnostics, write_report
from licet.errors import LicetError
from licet.reports import listing

_SBOM_FORMATS = ("cyclonedx", "spdx")
FORMATS = ("text", "json", "csv", *_SBOM_FORMATS)


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet list`."""
    add_paths(parser)
    parser.add_argument("--direct", action="store_true", help="only the packages that the project itself asks for")
    add_source_options(parser)
    add_output_options(parser, FORMATS)


def run(arguments: argparse.Namespace) -> int:
    """Writes the list or the SBOM. Returns 0, or 2 if packages are missing from it."""
    inventory = take_inventory(settings_from(arguments)._replace(with_edges=arguments.format in _SBOM_FORMATS))
    if arguments.direct:
        inventory = inventory.only_direct()
    print_diagnostics([*inventory.diagnostics, *listing.unresolved_warning(inventory.results)])
    if arguments.format in _SBOM_FORMATS:
        from licet.cli.sbom import render_sbom  # slow to import

        if not inventory.is_complete or not inventory.projects:
            raise LicetError("no SBOM was written, because it would lack packages", hint="correct what is named above")
        write_report(render_sbom(inventory, arguments.format, is_whole=not arguments.direct), arguments)
    elif inventory.projects or arguments.output is None:  # a run that read nothing leaves an earlier file as it is
        write_report(_render_list(inventory, arguments.format), arguments)
    if not inventory.is_complete:
        return exit_codes.COULD_NOT_CHECK
    return exit_codes.OK


def _render_list(inventory: Inventory, format: str) -> str:
    projects = [project.summary() for project in inventory.projects]
    if format == "json":
        return listing.as_json(projects, inventory.diagnostics)
    if format == "csv":
        return listing.as_csv(projects)
    return listing.as_text(projects)
