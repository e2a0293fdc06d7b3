"""Checks a GitHub workflow run, as INPUT_* and GITHUB_* variables describe it, and posts the report."""

import argparse
import os

from licet.cli.output import print_diagnostics
from licet.errors import LicetError
from licet.fs.files import repository_root, tree_around
from licet.github import runner
from licet.github.client import Client
from licet.github.commits import Checkout
from licet.github.event import read_event
from licet.github.inputs import read_inputs
from licet.github.judging import check_event
from licet.github.publishing import publish
from licet.reports import annotating, github, text


def configure(parser: argparse.ArgumentParser) -> None:
    """There are no flags."""


def run(arguments: argparse.Namespace) -> int:
    try:
        return _run()
    except LicetError as error:
        runner.log([github.command(annotating.for_diagnostic(error.diagnostic()))])
        raise


def _run() -> int:
    inputs, event = read_inputs(os.environ), read_event(os.environ)
    os.environ.pop("INPUT_TOKEN", None)  # git has no need of it, nor has a variable in a registry's configuration
    if inputs.trusted_hosts:
        hosts = [os.environ.get("LICET_TRUSTED_HOSTS"), *inputs.trusted_hosts]
        os.environ["LICET_TRUSTED_HOSTS"] = ",".join(filter(None, hosts))

    client = Client(os.environ, inputs.token)
    # With its `path` input, actions/checkout puts the repository below the working folder.
    checkout = Checkout(tree_around("." if repository_root(os.getcwd()) else inputs.paths[0]), event, client)
    report = check_event(inputs, checkout)
    print_diagnostics(report.diagnostics)
    runner.log(text.render(report).splitlines())
    publish(report, inputs, checkout, client)
    return report.exit_code
