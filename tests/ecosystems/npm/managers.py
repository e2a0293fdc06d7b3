"""Runs the real npm, pnpm, Yarn and Bun against a registry on loopback."""

import json
import subprocess

from tests.support import tool
from tests.support.tools import npm_tool

_SPECS = {
    "pnpm7": ("pnpm@7.33.7", "pnpm"),
    "pnpm": ("pnpm@10.34.9", "pnpm"),
    "yarn": ("yarn@1.22.22", "yarn"),
    "berry": ("@yarnpkg/cli-dist@4.18.1", "yarn"),
    "bun": ("bun@1.4.4", "bun"),
}


def configure(project, registry):
    """Makes a registry the user's own, for each package manager and for licet."""
    (project.home / ".npmrc").write_text(f"registry={registry.url}/npm/\naudit=false\nfund=false\nfetch-retries=0\n")
    cache = project.home / ".cache" / "yarn"  # for root, Yarn 1 would share one between all runs
    yarnrc = f'registry "{registry.url}/npm/"\ndisable-self-update-check true\ncache-folder "{cache}"\n'
    (project.home / ".yarnrc").write_text(yarnrc)
    settings = {
        "npmRegistryServer": f"{registry.url}/npm",
        "unsafeHttpWhitelist": ["127.0.0.1"],
        "enableTelemetry": False,
        "nodeLinker": "node-modules",
    }
    (project.home / ".yarnrc.yml").write_text(json.dumps(settings))


def program(manager):
    if manager == "npm":
        return tool("npm")
    return npm_tool(*_SPECS[manager])


def attempt(project, manager, *arguments):
    """Runs a package manager in the project, and returns the finished process."""
    environment = project.environment({"npm_config_update_notifier": "false", "DO_NOT_TRACK": "1"})
    command = [program(manager), *arguments]
    return subprocess.run(command, cwd=project.root, env=environment, capture_output=True, text=True, timeout=180)


def install(project, manager, *arguments):
    done = attempt(project, manager, "install", *arguments)
    assert done.returncode == 0, done.stdout + done.stderr
