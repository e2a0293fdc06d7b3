"""Checks a GitHub workflow run, as INPUT_* and GITHUB_* variables describe it, and posts the report."""

import argparse
import os
from collections.abc import Sequence
from contextlib import ExitStack

from licet import log
from licet.cli.output import print_diagnostics, start_log
from licet.errors import LicetError
from licet.fs.files import Folder, repository_root, tree_around
from licet.github import runner
from licet.github.client import Client
from licet.github.commits import Checkout
from licet.github.event import read_event
from licet.github.inputs import Inputs, read_inputs
from licet.github.judging import check_event, failure
from licet.github.publishing import publish
from licet.github.sparse import completed_checkout
from licet.reports import annotating, github, text


def configure(parser: argparse.ArgumentParser) -> None:
    """Adds nothing: the Action's inputs arrive as variables."""


def run(arguments: argparse.Namespace) -> int:
    """Checks and posts, and returns the exit code of `check`. An error that ends the run is annotated too."""
    if runner.is_debugging() and not log.is_enabled():
        start_log()
    try:
        return _check_and_publish()
    except LicetError as error:
        runner.log([github.command(annotating.for_diagnostic(error.diagnostic()))])
        raise


def _check_and_publish() -> int:
    inputs = read_inputs(os.environ)
    event = read_event(os.environ)
    for variable in ("INPUT_TOKEN", "INPUT_POLICY_TOKEN", "INPUT_POLICY-TOKEN"):
        os.environ.pop(variable, None)  # so that no variable in a registry's configuration can stand for it
    _add_trusted_hosts(inputs.trusted_hosts)
    if event.is_merge_gate:  # A change's own jobs can write the cache that the store is restored from.
        os.environ["LICET_VERIFY_AFRESH"] = "1"

    client = Client(os.environ, inputs.token)
    checkout = Checkout(_checked_out_tree(inputs), event, client)
    checkout.clone.prepare(os.environ, inputs.token)
    named_paths = [*inputs.paths, *inputs.policy_files]
    with ExitStack() as cleanup:  # Annotating reads the manifests too, so a sparse checkout stays complete until then.
        try:
            cleanup.enter_context(completed_checkout(checkout, named_paths))
            result = check_event(inputs, checkout)
        except LicetError as error:
            result = failure(error)
        print_diagnostics(result.report.diagnostics)
        runner.log(text.render(result.report).splitlines())
        publish(result, inputs, checkout)
    return result.report.exit_code


def _add_trusted_hosts(hosts: Sequence[str]) -> None:
    if hosts:
        all_hosts = [os.environ.get("LICET_TRUSTED_HOSTS"), *hosts]
        os.environ["LICET_TRUSTED_HOSTS"] = ",".join(filter(None, all_hosts))


def _checked_out_tree(inputs: Inputs) -> Folder:
    if repository_root(os.getcwd()):
        return tree_around(".")
    # With its `path` input, actions/checkout puts the repository below the working folder.
    return tree_around(inputs.paths[0])
