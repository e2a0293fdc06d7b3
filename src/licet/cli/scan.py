"""Finds the licenses in a file or a tree, from their text."""

import argparse
import os
from contextlib import suppress

from licet.cli import exit_codes
from licet.cli.output import add_output_options, print_diagnostics, write_report
from licet.detection import THRESHOLD
from licet.detection.filenames import ROOT_NAMES
from licet.detection.scanning import scan
from licet.detection.walk import files_below
from licet.errors import FileError
from licet.fs.files import Folder
from licet.model.diagnostics import Location
from licet.reports import scan as scan_report


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet scan`."""
    parser.add_argument("path", metavar="PATH", help="a file or a folder")
    parser.add_argument(
        "--threshold",
        type=_parse_threshold,
        default=THRESHOLD,
        help="the least confidence, from 0 to 1, at which a license is concluded (default: %(default)s)",
    )
    parser.add_argument(
        "--root-names",
        metavar="NAME,...",
        type=_parse_names,
        default=ROOT_NAMES,
        help=f"the names of files whose license applies to their folder (default: {','.join(ROOT_NAMES)})",
    )
    parser.add_argument("--diagnostics", action="store_true", help="in JSON, add how each detection was formed")
    parser.add_argument("--references", action="store_true", help="in JSON, add the licenses and rules that matched")
    add_output_options(parser, ["text", "json"])


def run(arguments: argparse.Namespace) -> int:
    """Scans the path and writes what was found. Returns 0, since a scan judges nothing."""
    tree, paths = _files_at(arguments.path)
    result = scan(tree, paths, arguments.threshold, arguments.root_names)
    if arguments.format == "json":
        write_report(scan_report.as_json(result, arguments.diagnostics, arguments.references), arguments)
    else:
        write_report(scan_report.as_text(result), arguments)
    print_diagnostics(scan_report.warnings(result))
    return exit_codes.OK


def _files_at(path: str) -> tuple[Folder, list[str]]:
    """Returns the tree that holds the file or folder, and the paths in it to scan."""
    if not os.path.exists(path):
        raise FileError("there is no such file or folder", at=Location(path), hint="check the path")
    if not os.access(path, os.R_OK):
        raise FileError("cannot read it", at=Location(path), hint="check its permissions")
    if os.path.isdir(path):
        tree = Folder(path)
        return tree, files_below(tree, "")
    folder, name = os.path.split(os.path.abspath(path))
    return Folder(folder), [name]


def _parse_threshold(text: str) -> float:
    with suppress(ValueError):
        threshold = float(text)
        if 0 < threshold <= 1:
            return threshold
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0 and up to 1; try {THRESHOLD}")


def _parse_names(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]
