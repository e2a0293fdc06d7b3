"""`--verbose`, through the real command."""

import json
import socket
import subprocess
import sys

import pytest

from licet.cli import COMMANDS
from licet.network.urls import basic
from tests.support import Project, samples
from tests.support.bench import APACHE, node_module
from tests.support.registry import Reply, redirect
from tests.support.servers import git_host

PREFIX = "licet: debug: "
RANDOM_TOKEN = "x7Kq2mPz9RfT4wLc"
WORDY_TOKEN = "correct-horse-battery"  # only the name of its variable gives it away
STATED = samples.npm({"zq@1.0.0": "MIT"})
UNSTATED = samples.npm({"zq@1.0.0": None})
MANIFEST = {"name": "zq", "version": "1.0.0", "license": "ISC"}


def logged(done):
    return [line.removeprefix(PREFIX) for line in done.stderr.splitlines() if line.startswith(PREFIX)]


def answers(done, label):
    """What the log says of one package, in order."""
    opening = f"npm {label}: "
    return [line.removeprefix(opening) for line in logged(done) if line.startswith(opening)]


def requests(done):
    return [line.removeprefix("GET ") for line in logged(done) if line.startswith("GET ")]


def resolved_from(url):
    lockfile = json.loads(UNSTATED["package-lock.json"])
    lockfile["packages"]["node_modules/zq"]["resolved"] = url
    return UNSTATED | {"package-lock.json": json.dumps(lockfile)}


ARGUMENTS = {
    "accept": ["--all", "--reason", "Agreed"],
    "explain": ["zq"],
    "scan": ["package-lock.json"],
    "group": ["add", "--db", "group.db", "."],
    "hook": ["package-lock.json"],
}


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_names_the_files_that_it_reads(project, registry, tmp_path, command):
    project.commit(STATED)
    variables = registry.environment() | {"RUNNER_TEMP": str(tmp_path)}
    done = project.licet(command, *ARGUMENTS.get(command, []), "--verbose", env=variables)
    assert f"read {project.root.resolve() / 'package-lock.json'}" in logged(done)
    assert logged(done)[-1] == f"exit code {done.returncode}"


@pytest.mark.parametrize("words", [["--verbose", "report"], ["report", "--verbose"], ["remove", "shop", "--verbose"]])
def test_a_group_takes_the_flag_before_or_after_its_subcommand(project, words):
    project.write(STATED).licet("group", "add", "--db", "group.db", "--name", "shop", ".")
    assert logged(project.licet("group", *words, "--db", "group.db"))[-1] == "exit code 0"


def test_the_log_changes_neither_the_report_nor_the_exit_code(project):
    project.write(samples.npm({"zq@1.0.0": "GPL-3.0-only", "zq-gone@1.0.0": None}) | samples.policy(allow=["MIT"]))
    quiet, verbose = project.check(), project.check("--verbose")
    assert (verbose.returncode, verbose.stdout) == (quiet.returncode, quiet.stdout)
    assert logged(verbose) and not logged(quiet)


def test_a_plain_check_does_not_import_logging(project):
    project.commit(samples.npm({"zq@1.0.0": "MIT", "zq-local@1.0.0": None}) | node_module("zq-local@1.0.0", "ISC"))
    program = "import sys; from licet.cli import main; print(main(['check']), 'logging' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=project.root, env=project.environment(), capture_output=True, text=True
    )
    assert done.stdout.splitlines()[-1] == "0 False"


def test_each_source_is_named_with_its_answer(project, registry):
    registry.add_npm("zq-remote@1.0.0", None, {"LICENSE": APACHE})
    section = {"pkg:npm/zq-locked@1.0.0": {"declared": [{"license": "Zlib"}]}}
    snapshot = {"version": 1, "lockfiles": {"package-lock.json": section}}
    unstated = dict.fromkeys(["zq-locked@1.0.0", "zq-local@1.0.0", "zq-remote@1.0.0", "zq-gone@1.0.0"])
    project.write(samples.npm({"zq@1.0.0": "MIT"} | unstated) | node_module("zq-local@1.0.0", "ISC"))
    project.write({"licet.lock": json.dumps(snapshot)})
    nothing = ["lockfile -> nothing", "licet.lock -> nothing", "installed -> nothing", "store -> nothing"]
    from_text = ["declares no license; license files: LICENSE", "license text -> concluded Apache-2.0"]

    cold = project.check("--verbose", env=registry.environment(), offline=False)
    assert answers(cold, "zq@1.0.0") == ["lockfile -> declares 'MIT'"]
    assert answers(cold, "zq-locked@1.0.0") == [*nothing[:1], "licet.lock -> declares 'Zlib'"]
    assert answers(cold, "zq-local@1.0.0") == [*nothing[:2], "installed -> declares 'ISC'"]
    assert answers(cold, "zq-remote@1.0.0") == [*nothing, f"registry -> {from_text[0]}", from_text[1]]
    not_found = f"registry -> failed: {registry.host} does not have it (status 404)"
    assert answers(cold, "zq-gone@1.0.0") == [*nothing, not_found]
    assert len(requests(cold)) == len(registry.requests)

    warm = project.check("--verbose", env=registry.environment())
    assert answers(warm, "zq-remote@1.0.0") == [*nothing[:3], f"store -> {from_text[0]}", from_text[1]]
    assert answers(warm, "zq-gone@1.0.0") == [*nothing, "registry -> not asked: licet is offline"]


def test_each_attempt_and_redirect_is_logged_with_its_status(project, registry):
    registry.faults["/npm/zq/1.0.0"] = [Reply(503)]
    registry.pages |= {"/npm/zq/1.0.0": redirect("/moved"), "/moved": MANIFEST}
    done = project.write(UNSTATED).check("--verbose", env=registry.environment(), offline=False)
    assert requests(done) == [
        f"{registry.url}/npm/zq/1.0.0 -> status 503",
        f"{registry.url}/npm/zq/1.0.0 -> attempt 1 failed: {registry.host} answered with status 503",
        f"{registry.url}/npm/zq/1.0.0 -> status 302",
        f"{registry.url}/moved -> status 200",
    ]


def test_a_request_that_gets_no_answer_is_logged(project):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        host = f"127.0.0.1:{closed.getsockname()[1]}"
        done = project.write(UNSTATED).check("--verbose", env={"LICET_NPM_REGISTRY": f"http://{host}/"}, offline=False)
    assert requests(done)[0] == f"http://{host}/zq/1.0.0 -> attempt 1 failed: {host} cannot be reached"


def test_a_files_and_a_packages_names_cannot_write_lines_of_their_own(project):
    project.write(samples.npm({"zq@1.0.0": "MIT\n::error::x\x1b[2J##[group]"}, folder="a\n::error::y/"))
    done = project.check("--verbose")
    assert answers(done, "zq@1.0.0")
    assert all(line.startswith("licet: ") for line in done.stderr.splitlines())
    assert "\x1b" not in done.stderr and "##[" not in done.stderr


def assert_resolved_without_showing(done, *secrets):
    assert done.packages["zq@1.0.0"]["expression"] == "ISC"
    assert requests(done)
    assert [secret for secret in secrets if secret in done.stderr] == []


def test_a_login_in_an_address_is_not_logged(project, serve):
    header = basic("deploy-user", WORDY_TOKEN)
    registry = serve(authorization=header)
    registry.pages["/zq/1.0.0"] = MANIFEST
    variables = {"LICET_NPM_REGISTRY": f"http://deploy-user:{WORDY_TOKEN}@{registry.host}/"}
    done = project.write(UNSTATED).check("--verbose", env=variables, offline=False)
    assert_resolved_without_showing(done, "deploy-user", WORDY_TOKEN, header.removeprefix("Basic "))
    assert requests(done) == [f"{registry.url}/zq/1.0.0 with credentials -> status 200"]


@pytest.mark.parametrize("written", [WORDY_TOKEN, "${PRIVATE}"])
def test_a_token_in_a_header_is_not_logged(project, serve, written):
    registry = serve(authorization=f"Bearer {WORDY_TOKEN}")
    registry.pages["/zq/1.0.0"] = MANIFEST
    (project.home / ".npmrc").write_text(f"registry={registry.url}/\n//{registry.host}/:_authToken={written}\n")
    done = project.write(UNSTATED).check("--verbose", env={"PRIVATE": WORDY_TOKEN}, offline=False)
    assert_resolved_without_showing(done, WORDY_TOKEN)


@pytest.mark.parametrize(
    ("written", "variables", "token"),
    [
        (RANDOM_TOKEN, {}, RANDOM_TOKEN),
        ("${PRIVATE}", {"PRIVATE": RANDOM_TOKEN}, RANDOM_TOKEN),
        ("${NPM_TOKEN}", {"NPM_TOKEN": WORDY_TOKEN}, WORDY_TOKEN),
        ("${REGISTRY_PASSWORD}", {"REGISTRY_PASSWORD": WORDY_TOKEN}, WORDY_TOKEN),
    ],
    ids=["literal", "any variable", "token variable", "password variable"],
)
def test_a_token_in_a_registrys_path_is_not_logged(project, registry, written, variables, token):
    registry.pages[f"/{token}/npm/zq/1.0.0"] = MANIFEST
    (project.home / ".npmrc").write_text(f"registry={registry.url}/{written}/npm/\n")
    done = project.write(UNSTATED).check("--verbose", env=variables, offline=False)
    assert_resolved_without_showing(done, token)
    assert requests(done) == [f"{registry.url}/***/npm/zq/1.0.0 -> status 200"]


def test_the_signature_of_a_redirect_is_not_logged(project, registry):
    registry.pages["/npm/zq/1.0.0"] = redirect(f"/signed/{RANDOM_TOKEN}/zq?signature={WORDY_TOKEN}")
    registry.pages[f"/signed/{RANDOM_TOKEN}/zq"] = MANIFEST
    done = project.write(UNSTATED).check("--verbose", env=registry.environment(), offline=False)
    assert_resolved_without_showing(done, RANDOM_TOKEN, WORDY_TOKEN)
    assert requests(done)[-1] == f"{registry.url}/signed/***/zq -> status 200"


def test_a_proxys_login_is_not_logged(project, registry, serve):
    proxy = serve()
    proxy.pages[f"{registry.url}/npm/zq/1.0.0"] = MANIFEST
    variables = registry.environment() | {"HTTP_PROXY": f"http://deploy-user:{WORDY_TOKEN}@{proxy.host}"}
    done = project.write(UNSTATED).check("--verbose", env=variables, offline=False)
    assert_resolved_without_showing(done, "deploy-user", WORDY_TOKEN)
    assert f"requests to {registry.host} go through the proxy {proxy.url}" in logged(done)


def test_a_git_dependencys_login_is_not_logged(project, tmp_path_factory):
    upstream = Project(tmp_path_factory.mktemp("upstream"))
    commit = upstream.commit({"package.json": json.dumps(MANIFEST)})
    with git_host(upstream.root.parent) as host:
        project.write(resolved_from(f"git+http://deploy-user:{WORDY_TOKEN}@{host}/project#{commit}"))
        (project.home / ".npmrc").write_text(f"//{host}/:_authToken={RANDOM_TOKEN}\n")
        done = project.check("--verbose", offline=False)
    assert_resolved_without_showing(done, "deploy-user", WORDY_TOKEN, RANDOM_TOKEN)
    assert f"fetching commit {commit} from http://{host}/project" in logged(done)


def test_a_token_in_a_files_path_is_not_logged(project):
    project.write(samples.npm({"zq@1.0.0": "MIT"}, folder=f"build-{WORDY_TOKEN}/"))
    done = project.check("--verbose", env={"CI_JOB_TOKEN": WORDY_TOKEN})
    assert f"read {project.root.resolve() / 'build-***' / 'package-lock.json'}" in logged(done)
    assert WORDY_TOKEN not in done.stderr
