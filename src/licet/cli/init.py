"""Writes a first licet.toml: imported from cargo-deny or dependency review, else from what the project uses."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib.resources import files
from textwrap import indent

from licet.cli import COULD_NOT_CHECK
from licet.cli.output import print_diagnostics
from licet.errors import FileError, LicetError
from licet.fs.files import tree_around, write_atomically
from licet.init import DECISIONS, Proposal, Survey, propose, snippets
from licet.model.diagnostics import Location
from licet.policy import Policies
from licet.policy.loading import POLICY_FILE
from licet.reports.listing import unresolved_warning
from licet.resolver import Resolver
from licet.terminal import plain


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", nargs="?", default=".", metavar="FOLDER", help="where to write it (default: .)")
    parser.add_argument("--force", action="store_true", help="replace the policy that is there")
    parser.add_argument("--offline", action="store_true", help="ask no registry")
    start = parser.add_mutually_exclusive_group()
    start.add_argument("--from", dest="source", metavar="FILE", help="import this deny.toml, workflow or config file")
    start.add_argument("--fresh", action="store_true", help="import nothing")
    start.add_argument("--schema", action="store_true", help="print the policy's JSON Schema, and write nothing")


def run(arguments: argparse.Namespace) -> int:
    if arguments.schema:
        sys.stdout.write(files("licet.init").joinpath("policy.schema.json").read_text(encoding="utf-8"))
        return 0
    if not os.path.isdir(arguments.folder):
        raise LicetError("there is no such folder", at=Location(arguments.folder), hint="name the project's folder")
    target = os.path.normpath(os.path.join(arguments.folder, POLICY_FILE))
    if not arguments.force:
        _refuse_to_replace(arguments.folder, target)
    with Resolver(offline=arguments.offline) as resolver:
        survey = Survey(arguments.folder, resolver)
        source = arguments.source and survey.tree.path_of(os.path.realpath(arguments.source))
        proposal = propose(survey, source=source, importing=not arguments.fresh)
    write_atomically(target, proposal.text)
    print_diagnostics(
        dict.fromkeys([*survey.diagnostics, *resolver.diagnostics, *unresolved_warning(proposal.results)])
    )
    sys.stdout.write(_account(target, proposal))
    return COULD_NOT_CHECK if any(each.level == "error" for each in survey.diagnostics) else 0


def _refuse_to_replace(folder: str, target: str) -> None:
    if os.path.lexists(target):
        raise FileError("there is a policy already", at=Location(target), hint="pass --force to replace it")
    tree = tree_around(folder)
    if policy := Policies(tree).nearest(tree.path_of(os.path.realpath(folder))).files:
        hint = f"pass --force to write {target}, which then takes its place"
        raise FileError("this policy governs the folder already", at=Location(policy[0]), hint=hint)


def _account(target: str, proposal: Proposal) -> str:
    draft = proposal.draft
    blocks = [
        plain(f"{target}: the license policy, {draft.origin}.") + "\n",
        _list("Not carried over:", draft.left_out),
        _list("Means something else now:", draft.differences),
        _list(DECISIONS, proposal.decisions),
        "To check pull requests, add .github/workflows/licenses.yml:\n",
        indent(snippets.workflow(draft.inputs), "  "),
        "To check commits, add to .pre-commit-config.yaml:\n",
        indent(snippets.HOOK, "  "),
        "In both, COMMIT is the licet commit that you pin. Next: read the policy, then run `licet check`.\n",
    ]
    return "\n".join(filter(None, blocks))


def _list(heading: str, items: Sequence[object]) -> str:
    return "\n".join([heading, *(f"  {plain(str(item), 400)}" for item in items), ""]) if items else ""
