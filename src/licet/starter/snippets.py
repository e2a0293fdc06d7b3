"""The workflow and the hook that a project adds to run licet."""

from __future__ import annotations

from collections.abc import Mapping

from licet.version import __version__

REPOSITORY = "OWNER/licet"

HOOK = f"""\
repos:
  - repo: https://github.com/{REPOSITORY}
    rev: v{__version__}
    hooks:
      - id: licet
"""

_WORKFLOW = f"""\
name: Licenses
on: pull_request
permissions:
  contents: read
  checks: write
  pull-requests: write
jobs:
  licet:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      - uses: {REPOSITORY}@v{__version__}
"""


def workflow(inputs: Mapping[str, str]) -> str:
    lines = ["        with:\n", *(f"          {name}: {value}\n" for name, value in inputs.items())]
    return _WORKFLOW + ("".join(lines) if inputs else "")
