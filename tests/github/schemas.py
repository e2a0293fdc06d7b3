"""Schemas that their owners publish as npm packages."""

import json
from functools import cache
from pathlib import Path

from tests.support.tools import npm_tool


def openapi():
    return _packaged("@octokit/openapi", "24.0.0", "generated/api.github.com.json")


def sarif():
    return _packaged("@microsoft/jest-sarif", "1.0.0-beta.0", "lib/schemas/sarif-2.1.0-rtm.5.json")


@cache
def _packaged(package, version, path):
    node_modules = Path(npm_tool(f"{package}@{version}", "none")).parents[1]
    return json.loads((node_modules / package / path).read_bytes())
