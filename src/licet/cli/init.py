"""Writes a first licet.toml: imported from cargo-deny or dependency review, else from what the project uses."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.resources import files
from textwrap import indent

from licet.cli import exit_codes
from licet.cli.output import print_diagnostics
from licet.errors import FileError, LicetError
from licet.fs.disk import write_atomically
from licet.fs.files import tree_around
from licet.init import UNDECIDED_HEADING, Proposal, Survey, propose, snippets
from licet.model.diagnostics import Location
from licet.policy import Policies
from licet.policy.loading import POLICY_FILE
from licet.reports.listing import unresolved_warning
from licet.resolver import Resolver
from licet.terminal import plain

_MAX_ITEM_LENGTH = 400


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds the arguments of `licet init`."""
    parser.add_argument("folder", nargs="?", default=".", metavar="FOLDER", help="where to write it (default: .)")
    parser.add_argument("--force", action="store_true", help="replace the policy that is there")
    parser.add_argument("--offline", action="store_true", help="ask no registry")
    start = parser.add_mutually_exclusive_group()
    start.add_argument("--from", dest="source", metavar="FILE", help="import this deny.toml, workflow or config file")
    start.add_argument("--fresh", action="store_true", help="import nothing")
    start.add_argument("--schema", action="store_true", help="print the policy's JSON Schema, and write nothing")


def run(arguments: argparse.Namespace) -> int:
    """Writes the policy and prints the next steps. Returns 0, or 2 if a file of the project could not be read."""
    if arguments.schema:
        sys.stdout.write(files("licet.init").joinpath("policy.schema.json").read_text(encoding="utf-8"))
        return exit_codes.OK
    if not os.path.isdir(arguments.folder):
        raise LicetError("there is no such folder", at=Location(arguments.folder), hint="name the project's folder")
    target = os.path.normpath(os.path.join(arguments.folder, POLICY_FILE))
    if not arguments.force:
        _refuse_to_replace(arguments.folder, target)

    with Resolver(offline=arguments.offline) as resolver:
        survey = Survey(arguments.folder, resolver)
        source = arguments.source
        if source:
            source = survey.tree.path_of(os.path.realpath(source))
        proposal = propose(survey, source=source, importing=not arguments.fresh)
    write_atomically(target, proposal.text)

    diagnostics = [*proposal.diagnostics, *unresolved_warning(proposal.results)]
    print_diagnostics(dict.fromkeys(diagnostics))  # each once, in order
    sys.stdout.write(_summary(target, proposal))
    if exit_codes.has_errors(proposal.diagnostics):
        return exit_codes.COULD_NOT_CHECK
    return exit_codes.OK


def _refuse_to_replace(folder: str, target: str) -> None:
    if os.path.lexists(target):
        raise FileError("there is a policy already", at=Location(target), hint="pass --force to replace it")
    tree = tree_around(folder)
    policy = Policies(tree).nearest(tree.path_of(os.path.realpath(folder)))
    if policy.files:
        hint = f"pass --force to write {target}, which then takes its place"
        raise FileError("this policy governs the folder already", at=Location(policy.files[0]), hint=hint)


def _summary(target: str, proposal: Proposal) -> str:
    draft = proposal.draft
    paragraphs = [
        plain(f"{target}: the license policy, {draft.origin}.") + "\n",
        _list_paragraph("Not carried over:", draft.left_out),
        _list_paragraph("Not checked under this policy, which lists them in `exclude`:", draft.excluded),
        _list_paragraph("Means something else now:", draft.differences),
        _list_paragraph("To state more exactly:", draft.remarks),
        _list_paragraph(UNDECIDED_HEADING, proposal.decisions),
        "To check pull requests, add .github/workflows/licenses.yml:\n",
        indent(snippets.workflow(draft.inputs), "  "),
        "To check commits, add to .pre-commit-config.yaml:\n",
        indent(snippets.HOOK, "  "),
        "In both, COMMIT is the licet commit that you pin. Next: read the policy, then run `licet check`.\n",
    ]
    return "\n".join(paragraph for paragraph in paragraphs if paragraph)


def _list_paragraph(heading: str, items: Sequence[object]) -> str:
    if not items:
        return ""
    lines = [f"  {plain(str(item), _MAX_ITEM_LENGTH)}\n" for item in items]
    return f"{heading}\n" + "".join(lines)
