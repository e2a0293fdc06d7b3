"""Projects that the real package managers locked and installed, from registries on loopback."""

import subprocess


def run(project, *command, **variables):
    environment = project.environment({"npm_config_update_notifier": "false", "DO_NOT_TRACK": "1"} | variables)
    done = subprocess.run(command, cwd=project.root, env=environment, capture_output=True, text=True, timeout=180)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def found(project, source, **options):
    """Each package's license as it was written, all of which must come from one source."""
    done = project.check(**options)
    assert done.returncode == 0, done.stdout + done.stderr
    statements = {label: package["licenses"][0] for label, package in done.packages.items()}
    assert {statement["source"] for statement in statements.values()} == {source}
    return {label: statement["raw"] for label, statement in statements.items()}
