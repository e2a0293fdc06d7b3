"""What the tests share: a project folder to run licet in, and what to do when a tool is missing."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.support import loopback_only

REPOSITORY = Path(__file__).resolve().parents[2]
GUARD = Path(__file__).resolve().parent / "guard"


def unavailable(what):
    """Skips the test, except in CI, where everything must run."""
    if os.environ.get("CI"):
        pytest.fail(f"CI needs {what}")
    pytest.skip(f"needs {what}")


def shared(*parts):
    """A path in the folder of real files, `../shared`."""
    path = REPOSITORY.parent.joinpath("shared", *parts)
    if not REPOSITORY.parent.joinpath("shared").exists():
        pytest.skip("needs ../shared")
    assert path.exists()
    return path


def tool(name):
    """The path of a program."""
    return shutil.which(name) or unavailable(name)


class Project:
    """A folder in which licet runs as its own process, with an empty home folder."""

    def __init__(self, folder):
        self.root = Path(folder, "project")
        self.home = Path(folder, "home")
        self.root.mkdir()
        self.home.mkdir()

    def write(self, files):
        """Writes {path: text or bytes}."""
        for name, content in files.items():
            path = self.root / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return self

    def environment(self, more=None):
        kept = ("PATH", "SYSTEMROOT", "LICET_CACHE_DIR", loopback_only.LOG)
        own = {"HOME": str(self.home), "USERPROFILE": str(self.home), "LANG": "C.UTF-8", "PYTHONPATH": str(GUARD)}
        return {name: os.environ[name] for name in kept if name in os.environ} | own | (more or {})

    def licet(self, *arguments, env=None, cwd="."):
        done = subprocess.run(
            [sys.executable, "-m", "licet", *map(str, arguments)],
            cwd=self.root / cwd,
            env=self.environment(env),
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert "a bug in licet" not in done.stderr, done.stderr
        return done

    def check(self, *arguments, env=None, cwd=".", offline=True):
        """Runs `licet check`. The result also has `report`, and `packages` by `name@version`."""
        flags = ["--offline"] if offline else []
        done = self.licet("check", "--format", "json", *flags, *arguments, env=env, cwd=cwd)
        done.report = json.loads(done.stdout) if done.stdout else None
        done.packages = {f"{p['name']}@{p['version']}": p for p in (done.report or {}).get("packages", [])}
        return done

    def git(self, *arguments):
        identity = ["-c", "user.name=test", "-c", "user.email=test@example.test", "-c", "init.defaultBranch=main"]
        done = subprocess.run(
            ["git", *identity, *arguments], cwd=self.root, env=self.environment(), capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def commit(self, files=None):
        """Commits the folder, making it a repository if need be, and returns the commit's id."""
        if not (self.root / ".git").exists():
            self.git("init", "--quiet")
        self.write(files or {})
        self.git("add", "--all")
        self.git("commit", "--quiet", "--allow-empty", "--message", "change")
        return self.git("rev-parse", "HEAD")
