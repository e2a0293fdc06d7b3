"""Finds the licenses in a file or a tree, from their text."""

from __future__ import annotations

import argparse
import os

from licet.cli.output import add_output_options, emit, print_diagnostics
from licet.detection import THRESHOLD
from licet.detection.filenames import ROOT_NAMES
from licet.errors import FileError
from licet.fs.files import Folder
from licet.model.diagnostics import Location


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("path", metavar="PATH", help="a file or a folder")
    parser.add_argument(
        "--threshold",
        type=_threshold,
        default=THRESHOLD,
        help="the least confidence, from 0 to 1, at which a license is concluded (default: %(default)s)",
    )
    parser.add_argument(
        "--root-names",
        metavar="NAME,...",
        type=lambda names: [name.strip() for name in names.split(",") if name.strip()],
        default=ROOT_NAMES,
        help=f"the names of files whose license applies to their folder (default: {','.join(ROOT_NAMES)})",
    )
    parser.add_argument("--diagnostics", action="store_true", help="in JSON, add how each detection was formed")
    parser.add_argument("--references", action="store_true", help="in JSON, add the licenses and rules that matched")
    add_output_options(parser, ["text", "json"])


def run(arguments: argparse.Namespace) -> int:
    from licet.detection.scanning import scan
    from licet.detection.walk import files_below
    from licet.reports import scan as reports

    path = arguments.path
    if not os.path.exists(path):
        raise FileError("there is no such file or folder", at=Location(path), hint="check the path")
    if not os.access(path, os.R_OK):
        raise FileError("cannot read it", at=Location(path), hint="check its permissions")
    if os.path.isdir(path):
        tree = Folder(path)
        paths = files_below(tree, "")
    else:
        folder, name = os.path.split(os.path.abspath(path))
        tree, paths = Folder(folder), [name]
    result = scan(tree, paths, arguments.threshold, arguments.root_names)
    if arguments.format == "json":
        emit(reports.as_json(result, arguments.diagnostics, arguments.references), arguments)
    else:
        emit(reports.as_text(result), arguments)
    print_diagnostics(reports.warnings(result))
    return 0


def _threshold(text: str) -> float:
    try:
        if 0 < float(text) <= 1:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0 and up to 1; try {THRESHOLD}")
