"""The workflow and the hook that a project adds to run licet, as docs/action.md and docs/hook.md show them."""

from collections.abc import Mapping

HOOK = """\
repos:
  - repo: https://github.com/OWNER/licet
    rev: COMMIT
    hooks:
      - id: licet
"""

_WORKFLOW = """\
name: Licenses
on:
  pull_request:
  merge_group:
  push:
    branches: [main]
permissions: {}
jobs:
  licenses:
    runs-on: ubuntu-latest
    permissions:
      contents: read
      checks: write # annotations
      pull-requests: write # the comment
    steps:
      - uses: actions/checkout@de0fac2e4500dabe0009e67214ff5f5447ce83dd # v6.0.2
        with:
          persist-credentials: false
      - uses: OWNER/licet@COMMIT
"""


def workflow(inputs: Mapping[str, str]) -> str:
    """Returns the workflow's YAML, with `inputs` under the licet step's `with:`."""
    text = _WORKFLOW
    if inputs:
        text += "        with:\n"
    for name, value in inputs.items():
        text += f"          {name}: {value}\n"
    return text
