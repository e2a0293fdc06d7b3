import json
from types import SimpleNamespace

import pytest
import tomli

from licet.cli import main


@pytest.fixture
def licet(project, capsys, monkeypatch):
    """Runs a command offline in this process. The result also has the written `policy`, and a check's `verdicts`."""
    monkeypatch.chdir(project.root)
    for name, value in project.environment({"LICET_DEBUG": "1"}).items():
        monkeypatch.setenv(name, value)

    def run(command, *arguments):
        if command == "check":
            arguments += ("--format", "json")
        done = SimpleNamespace(returncode=main([command, "--offline", *arguments]))
        done.stdout, done.stderr = capsys.readouterr()
        if command == "check":
            packages = json.loads(done.stdout)["packages"]
            done.verdicts = {each["name"]: each["verdict"] for each in packages}
            done.results = [(each["lockfile"], each["name"], each["scope"], each["verdict"]) for each in packages]
        else:
            done.text = (project.root / "licet.toml").read_text()
            done.policy = tomli.loads(done.text)
        return done

    return run
