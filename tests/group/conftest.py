import json
from types import SimpleNamespace

import pytest

from licet.cli import main
from tests.support.samples import npm


class Group:
    """Projects side by side in one folder, and their database. Commands run in this process."""

    def __init__(self, project, capsys):
        self._capsys = capsys
        self.project, self.root, self.db = project, project.root, project.root / "group.db"

    def checkout(self, name, licenses, files=None, **details):
        """An npm project that is a repository of its own."""
        (self.root / name / ".git").mkdir(parents=True, exist_ok=True)
        self.project.write(
            {f"{name}/{path}": text for path, text in (npm(licenses, **details) | (files or {})).items()}
        )
        return name

    def ci_report(self, name, file):
        self.project.write({file: self.licet("check", name, "--offline", "--format", "json").stdout})
        return file

    def licet(self, *arguments):
        code = main(arguments)
        stdout, stderr = self._capsys.readouterr()
        return SimpleNamespace(returncode=code, stdout=stdout, stderr=stderr)

    def run(self, *arguments):
        return self.licet("group", *arguments, "--db", self.db.name)

    def add(self, *arguments, expected=0):
        done = self.run("add", "--offline", *arguments)
        assert done.returncode == expected, done.stderr
        return done

    def report(self, *arguments):
        """The result also has `report`, and `verdicts` by project."""
        done = self.run("report", "--format", "json", *arguments)
        done.report = json.loads(done.stdout)
        done.verdicts = {each["name"]: each["verdict"] for each in done.report["projects"]}
        return done

    def under(self, policy, *arguments):
        self.project.write({"new.toml": policy})
        return self.report("--policy", "new.toml", *arguments)


@pytest.fixture
def group(project, capsys, monkeypatch):
    monkeypatch.chdir(project.root)
    for name, value in project.environment({"LICET_DEBUG": "1"}).items():
        monkeypatch.setenv(name, value)
    return Group(project, capsys)
