"""A small Actions runner: it checks out as actions/checkout does, and runs action.yml's own shell steps."""

import json
import re
import shutil
import subprocess
import tempfile
from pathlib import Path
from urllib.parse import unquote

import yaml

from tests.github.server import GIT_CREDENTIALS, REPOSITORY, TOKEN, GitHub
from tests.support import Project, tool

PULL_REQUEST = 7
AUTHOR = "zq-author"


def commands_in(log):
    """The workflow commands that the runner would find, each with its properties, `command` and `message`."""
    assert "##[" not in re.sub(r"(?m)^::.*", "", log)
    found = []
    for line in re.split("[\r\n]", log):
        if line.lstrip().startswith("::"):
            head, _, message = line.lstrip()[2:].partition("::")
            name, _, properties = head.partition(" ")
            pairs = (pair.split("=", 1) for pair in properties.split(",") if pair)
            found.append({key: unquote(value) for key, value in pairs} | {"command": name, "message": unquote(message)})
    return found


class Workflow:
    """A repository on the loopback GitHub, and runs of the Action on it."""

    def __init__(self, folder, action):
        self.folder, self.action = folder, action
        self.origin = Project(folder)
        self.origin.commit()
        self.origin.git("config", "uploadpack.allowAnySHA1InWant", "true")
        self.origin.git("config", "uploadpack.allowFilter", "true")
        self.github = GitHub(self.origin.root)
        self.workspace = folder / "workspace"

    def pull_request(self, base, head, base_since=None):
        """Opens a pull request and checks out its merge commit. `base_since` lands on main after the fork."""
        origin = self.origin
        self.base = origin.commit(base)
        origin.git("switch", "--quiet", "--create", "topic")
        if base_since:
            origin.git("switch", "--quiet", "main")
            origin.commit(base_since)
            origin.git("switch", "--quiet", "topic")
        self.push_to_pull_request(head)

    def push_to_pull_request(self, files):
        origin = self.origin
        origin.git("switch", "--quiet", "topic")
        self.head = origin.commit(files)
        origin.git("switch", "--quiet", "--detach", "main")
        origin.git("merge", "--quiet", "--no-ff", "--no-edit", "topic")
        sides = {"number": PULL_REQUEST, "base": {"sha": self.base}, "head": {"sha": self.head}}
        sides["user"] = {"login": AUTHOR}
        self.github.pull_request = sides
        self.trigger("pull_request", origin.git("rev-parse", "HEAD"), {"pull_request": sides})

    def trigger(self, event, sha, payload):
        self.event, self.sha, self.payload = event, sha, payload
        self.check_out(sha)

    def check_out(self, sha, depth=1):
        shutil.rmtree(self.workspace, ignore_errors=True)
        self.origin.git("init", "--quiet", str(self.workspace))
        self.git("remote", "add", "origin", self.origin.root.as_uri())
        self.git("fetch", "--quiet", "--no-tags", *([f"--depth={depth}"] if depth else []), "origin", sha)
        self.git("checkout", "--quiet", sha)

    def check_out_privately(self, *, sparse=None, partial=False, depth=1, persist_credentials=False):
        """Checks out over HTTP, which takes the token. `sparse` lists folders, and implies a partial clone."""
        header = f"http.{self.github.server_url}/.extraheader"
        shutil.rmtree(self.workspace)
        self.origin.git("init", "--quiet", str(self.workspace))
        self.git("remote", "add", "origin", self.github.git_url)
        self.git("config", header, f"AUTHORIZATION: basic {GIT_CREDENTIALS}")
        flags = [f"--depth={depth}"] * bool(depth) + ["--filter=blob:none"] * bool(sparse or partial)
        self.git("fetch", "--quiet", "--no-tags", *flags, "origin", self.sha)
        if sparse:
            self.git("sparse-checkout", "set", *sparse)
        self.git("checkout", "--quiet", self.sha)
        if not persist_credentials:
            self.git("config", "--unset", header)
        self.github.fetches.clear()

    def git(self, *arguments):
        return self.origin.git("-C", str(self.workspace), *arguments)

    def run(self, env=None, after=None, **inputs):
        """The result also has `outputs`, `summary`, `commands` and the JSON `report`. Write `_` for an input's `-`.

        `after` is the result of an earlier step of the same job.
        """
        metadata = yaml.safe_load((self.action / "action.yml").read_text())
        temp = Path(tempfile.mkdtemp(dir=self.folder))
        job_temp = after.job_temp if after else temp
        (temp / "event.json").write_text(json.dumps(self.payload))
        context = {"github.token": TOKEN, "runner.temp": str(job_temp)}

        def evaluate(text):
            return re.sub(r"\$\{\{ (\S+) \}\}", lambda match: context[match[1]], text)

        given = {"offline": "true"} | {name.replace("_", "-"): value for name, value in inputs.items()}
        assert given.keys() <= metadata["inputs"].keys()
        for name, declared in metadata["inputs"].items():
            context[f"inputs.{name}"] = given.get(name, evaluate(declared["default"]))

        (step,) = [step for step in metadata["runs"]["steps"] if "run" in step]
        variables = self._variables(temp, job_temp) | {name: evaluate(value) for name, value in step["env"].items()}
        done = subprocess.run(
            [tool(step["shell"]), "--noprofile", "--norc", "-eo", "pipefail", "-c", evaluate(step["run"])],
            cwd=self.workspace,
            env=self.origin.environment(variables | (env or {})),
            capture_output=True,
            encoding="utf-8",
            timeout=120,
        )
        assert "Traceback" not in done.stderr and "a bug in licet" not in done.stderr, done.stderr
        assert not self.github.invalid

        done.job_temp = job_temp
        done.step_outputs = dict(line.split("=", 1) for line in (temp / "output").read_text().splitlines())
        context |= {f"steps.{step['id']}.outputs.{name}": value for name, value in done.step_outputs.items()}
        done.outputs = {name: evaluate(output["value"]) for name, output in metadata["outputs"].items()}
        done.summary = (temp / "summary").read_text(encoding="utf-8")
        done.commands = commands_in(done.stdout + done.stderr)
        done.report = json.loads(Path(done.outputs["report"]).read_bytes())
        return done

    def _variables(self, temp, job_temp):
        return {
            "GITHUB_ACTIONS": "true",
            "GITHUB_ACTION_PATH": str(self.action),
            "GITHUB_API_URL": self.github.url,
            "GITHUB_EVENT_NAME": self.event,
            "GITHUB_EVENT_PATH": str(temp / "event.json"),
            "GITHUB_OUTPUT": str(temp / "output"),
            "GITHUB_REPOSITORY": REPOSITORY,
            "GITHUB_SERVER_URL": self.github.server_url,
            "GITHUB_SHA": self.sha,
            "GITHUB_STEP_SUMMARY": str(temp / "summary"),
            "GITHUB_WORKSPACE": str(self.workspace),
            "RUNNER_TEMP": str(job_temp),
        }
