"""What all commands share: help, and how a failure ends the run."""

import pytest

from licet import __version__
from licet.cli import COMMANDS, check, main
from licet.errors import LicetError
from licet.model.diagnostics import Location


def fail_with(monkeypatch, error):
    def run(arguments):
        raise error

    monkeypatch.setattr(check, "run", run)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help(project, command):
    shown = project.licet(command, "--help").stdout
    assert shown.startswith(f"usage: licet {command} ")
    assert "--verbose" in shown


def test_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"licet {__version__}\n"


@pytest.mark.parametrize("words", [[], ["chekc"], ["sbom"], ["check", "--off"], ["hook", "--no-such-flag"]])
def test_a_mistaken_command_line_exits_2_with_the_usage(capsys, words):
    with pytest.raises(SystemExit, match="2"):
        main(words)
    assert capsys.readouterr().err.startswith("usage: licet")


@pytest.mark.parametrize(
    ("error", "exit_code", "message"),
    [
        (LicetError("bad\nkey", at=Location("a.toml", 3), hint="fix it"), 2, "error: a.toml:3: bad\\nkey; fix it"),
        (KeyboardInterrupt(), 130, "interrupted"),
        (MemoryError(), 2, "error: out of memory"),
        (KeyError("zq"), 2, "error: nothing was checked because of a bug in licet (KeyError('zq'))"),
    ],
)
def test_a_failure_is_one_line_on_stderr(monkeypatch, capsys, error, exit_code, message):
    fail_with(monkeypatch, error)
    assert main(["check"]) == exit_code
    [line] = capsys.readouterr().err.splitlines()
    assert line.startswith(f"licet: {message}")


def test_a_bug_is_raised_for_whoever_debugs_it(monkeypatch):
    fail_with(monkeypatch, KeyError("zq"))
    monkeypatch.setenv("LICET_DEBUG", "1")
    with pytest.raises(KeyError):
        main(["check"])
