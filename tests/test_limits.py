"""Oversized and hostile input, through the real command, which must stay within 1 GiB of memory and its CPU time."""

import gzip
import json
import os
import re
import signal
import subprocess
import sys
import tarfile
import time

import pytest

from licet import limits
from tests.support import samples
from tests.support.bench import APACHE
from tests.support.registry import Registry, Reply, crate_manifest, npm_manifest, tarball, wheel

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux has these caps, and /proc")

# By default only a guard against hangs, so that a slow machine fails no test. docs/benchmarks.md tightens it.
CPU_SECONDS = int(os.environ.get("TEST_CPU_SECONDS", "60"))
MEMORY = 1024 * limits.MIB
# The run's peak of resident memory is held to MEMORY. The cap on its data, which counts the threads' untouched stacks
# too, only protects the machine from a run that fails that by far.
CAPPED = f"""
import atexit, os, pathlib, resource, runpy, signal
status = pathlib.Path("/proc/self/status")
save_status = lambda: pathlib.Path(os.environ["TEST_STATUS_FILE"]).write_text(status.read_text())
atexit.register(save_status)
resource.setrlimit(resource.RLIMIT_DATA, ({2 * MEMORY}, {2 * MEMORY}))
resource.setrlimit(resource.RLIMIT_CPU, ({CPU_SECONDS}, {CPU_SECONDS}))
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background jobs inherit "ignore"
runpy.run_module("licet", run_name="__main__")
"""
POLICY = samples.policy(allow=["Apache-2.0", "ISC", "MIT"])
NPM = samples.npm({"zq@1.0.0": None})
YARN = {"yarn.lock": '# yarn lockfile v1\n\nzq@1.0.0:\n  version "1.0.0"\n'}
GRADLE = {"gradle.lockfile": "org.zq:zq:1.0=runtimeClasspath\nempty=\n"}
POETRY = {"poetry.lock": '[[package]]\nname = "zq"\nversion = "1.0"\n\n[metadata]\nlock-version = "2.0"\n'}
DOCUMENT, TARBALL, WHEEL = "/npm/zq/1.0.0", "/npm/zq/-/zq-1.0.0.tgz", "zq-1.0-py3-none-any.whl"


def cargo_lock(name="zq"):
    source = "registry+https://github.com/rust-lang/crates.io-index"
    return {"Cargo.lock": f'version = 4\n\n[[package]]\nname = "{name}"\nversion = "1.0.0"\nsource = "{source}"\n'}


@pytest.fixture
def registry():
    with Registry(plain=True) as server:
        yield server


@pytest.fixture
def status_file(tmp_path):
    """Where a run leaves what the kernel knew of it at its end."""
    return tmp_path / "status"


def peak_memory(status_file):
    return int(re.search(r"VmHWM:\s*(\d+) kB", status_file.read_text())[1]) * limits.KIB


@pytest.fixture
def start(project, registry, status_file):
    """Starts licet under the caps, with the loopback registry in the place of the public ones."""
    variables = registry.environment() | {"LICET_MAVEN_REGISTRY": f"{registry.url}/maven/", "LICET_TIMEOUT": "600"}
    variables["TEST_STATUS_FILE"] = str(status_file)
    started = []

    def run(*arguments, caps=CAPPED):
        started.append(
            subprocess.Popen(
                [sys.executable, "-c", caps, *arguments],
                cwd=project.root,
                env=project.environment(variables),
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                encoding="utf-8",
            )
        )
        return started[-1]

    project.write(POLICY)
    yield run
    for process in started:
        process.kill()
        process.communicate()


@pytest.fixture
def check(project, start, status_file):
    """The exit code of `licet check` on these files, and all that it says."""

    def run(files, *arguments, caps=CAPPED):
        project.write(files)
        process = start("check", "--format", "json", *arguments, caps=caps)
        said = "".join(process.communicate(timeout=120))
        assert process.returncode >= 0, "a cap ended the run"
        assert not any(words in said for words in ("Traceback", "a bug in licet", "out of memory")), said[-500:]
        assert peak_memory(status_file) < MEMORY
        return process.returncode, said

    return run


def refused(outcome, code, words):
    assert outcome[0] == code, outcome[1][:2000]
    assert words in outcome[1], outcome[1][:2000]


def repeated(start, piece, size, end=b""):
    """A gzip stream that unpacks to `start`, about `size` bytes of `piece`, and `end`."""
    block = piece * max(1, limits.MIB // len(piece))
    return gzip.compress(start) + gzip.compress(block) * (size // len(block)) + gzip.compress(end)


def header(name, size=0, kind=tarfile.REGTYPE):
    member = tarfile.TarInfo(name)
    member.size, member.type = size, kind
    return member.tobuf(tarfile.GNU_FORMAT)


def extension(kind, body):
    return header("extension", len(body), kind) + body + bytes(-len(body) % tarfile.BLOCKSIZE)


@pytest.mark.parametrize("name", ["package-lock.json", "Cargo.lock", "pnpm-lock.yaml", "licet.lock"])
def test_a_lockfile_over_the_limit(project, check, name):
    project.write(NPM | {name: ""})
    os.truncate(project.root / name, limits.LOCKFILE + 1)
    refused(check({}, "--offline"), 2, f"{name}: the file is over the limit of 256 MiB")


@pytest.mark.parametrize(
    ("stated", "words"),
    [
        (lambda: " OR ".join(["MIT"] * 3000), "16 KiB"),
        (lambda: "MIT OR\n" * 4_000_000 + "MIT", "16 KiB"),
        (lambda: APACHE * 500, "16 KiB"),
        (lambda: "(" * 65 + "MIT" + ")" * 65, "64 levels"),
    ],
    ids=["long", "huge", "pasted", "deep"],
)
def test_an_expression_over_the_limit_spoils_only_its_package(check, stated, words):
    code, said = check(samples.npm({"zq@1.0.0": stated(), "zq-fine@1.0.0": "ISC"}), "--offline")
    refused((code, said), 1, words)
    report, _ = json.JSONDecoder().raw_decode(said)
    assert [package["expression"] for package in report["packages"]] == ["NOASSERTION", "ISC"]


def test_a_license_file_over_the_limit(project, check):
    installed = {"package.json": json.dumps(npm_manifest("zq@1.0.0", None)), "LICENSE": APACHE, "COPYING": ""}
    project.write({f"node_modules/zq/{name}": text for name, text in installed.items()})
    os.truncate(project.root / "node_modules/zq/COPYING", 2**32)
    refused(check(NPM, "--offline"), 1, "COPYING: the file is over the limit of 4 MiB")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        (lambda: repeated(b"", b" ", 2**32), "over the limit of 128 MiB"),
        (lambda: repeated(b'{"a": [', b"{},", 100 * limits.MIB, b"{}]}"), "limit of 10,000,000 values"),
        (lambda: repeated(b"", b"[", limits.MIB), "nested too deeply"),
    ],
    ids=["size", "values", "depth"],
)
def test_a_reply_that_is_a_bomb(check, registry, body, words):
    registry.pages["/npm/zq"] = Reply(body=body(), headers=(("Content-Encoding", "gzip"),))
    refused(check(NPM), 2, words)


def test_many_oversized_replies_at_once(check, registry):
    labels = [f"zq-{number}@1.0.0" for number in range(40)]
    bomb = Reply(body=repeated(b"", b" ", 2**28), headers=(("Content-Encoding", "gzip"),))
    for number, label in enumerate(labels):
        registry.add_npm(label, "ISC")
        if number < 8:
            registry.pages[f"/npm/zq-{number}"] = bomb
    registry.delay = 0.2
    code, said = check(samples.npm(dict.fromkeys(labels)))
    refused((code, said), 2, "over the limit of 128 MiB")
    assert said.count('"expression": "ISC"') >= 32


@pytest.mark.parametrize(
    "caps",
    [CAPPED, f"import resource; resource.setrlimit(resource.RLIMIT_AS, ({MEMORY}, {MEMORY})){CAPPED}"],
    ids=["memory", "address space"],
)
def test_every_worker_fits(check, registry, caps):
    labels = [f"zq-{number}@1.0.0" for number in range(200)]
    for label in labels:
        registry.add_npm(label, "ISC")
    registry.delay = 0.2
    assert check(samples.npm(dict.fromkeys(labels)), caps=caps)[0] == 0


ARCHIVES = {
    "size": (lambda: repeated(header("package/big", 2**32), b"\0", 2**32), "limit of 128 MiB"),
    "members": (lambda: repeated(b"", header("package/empty"), 2**30), "limit of 65,536 files"),
    "folders": (
        lambda: gzip.compress(b"".join(header(f"{number}/{'a/' * 500}b") for number in range(20_000)), 1),
        "limit of 65,536 files",
    ),
    "names": (lambda: repeated(b"", extension(tarfile.GNUTYPE_LONGNAME, b"a"), 2**30), "limit of 65,536 files"),
    "digits": (lambda: repeated(b"", extension(tarfile.XHDTYPE, b"1" * 2**20), 2**30), "limit of 128 MiB"),
    "records": (lambda: repeated(b"", extension(tarfile.XGLTYPE, b"6 a=b\n" * 100_000), 2**30), "limit of 128 MiB"),
}


@pytest.mark.parametrize("kind", ARCHIVES)
def test_a_tar_archive_that_is_a_bomb(check, registry, kind):
    archive, words = ARCHIVES[kind]
    registry.add_npm("zq@1.0.0", None)
    registry.pages[TARBALL] = archive()
    refused(check(NPM), 1, words)


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (lambda: {"METADATA": bytes(2**28)}, "over the limit of 16 MiB"),
        (lambda: {str(number): "" for number in range(70_000)}, "limit of 65,536 files"),
        (lambda: {f"{number}/{'a/' * 490}b": "" for number in range(20_000)}, "limit of 65,536 files"),
    ],
    ids=["size", "members", "folders"],
)
def test_a_zip_archive_that_is_a_bomb(check, registry, files, words):
    registry.add_file("zq", WHEEL, wheel("zq@1.0", "ISC", files()))
    refused(check(POETRY), 2, words)


def laughs(level, first, count=12):
    return "".join([first, *(level(number) for number in range(1, count))])


@pytest.mark.parametrize(
    ("pom", "words"),
    [
        (
            "<!DOCTYPE project ["
            + laughs(lambda n: f'<!ENTITY a{n} "{f"&a{n - 1};" * 10}">', '<!ENTITY a0 "MIT">')
            + "]><project>&a11;</project>",
            "declares entities",
        ),
        ("<project>" + "<a>" * 1_000_000, "200 levels"),
        ("<project>" + "<a/>" * 3_000_000 + "</project>", "200,000 elements"),
    ],
    ids=["entities", "depth", "elements"],
)
def test_a_pom_that_is_a_bomb(check, registry, pom, words):
    registry.pages["/maven/org/zq/zq/1.0/zq-1.0.pom"] = pom
    refused(check(GRADLE), 2, words)


ANCHORS = laughs(lambda n: f"npm{n}: &a{n} [{f'*a{n - 1}, ' * 10}]\n", "npm0: &a0 [x]\n")
FILES = {
    "lockfile anchors": (lambda: {"pnpm-lock.yaml": ANCHORS}, "anchors"),
    "lockfile values": (lambda: {"package-lock.json": f'{{"a": [{"{}," * 30_000_000}{{}}]}}'}, "10,000,000 values"),
    "lockfile keys": (lambda: {"Cargo.lock": "a." * 1_000_000 + "a = 1\n"}, "nested too deeply"),
    "snapshot values": (lambda: NPM | {"licet.lock": f"[{'[],' * 30_000_000}[]]"}, "10,000,000 values"),
    "settings anchors": (lambda: YARN | {".yarnrc.yml": ANCHORS + "npmRegistryServer: *a11\n"}, "offline"),
    "settings depth": (lambda: YARN | {".yarnrc.yml": "npmScopes: " + "[" * 100_000}, ".yarnrc.yml"),
    "settings size": (lambda: YARN | {".yarnrc.yml": f"npmScopes: [{'a,' * 2_000_000}]"}, "limit of 256 KiB"),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_of_the_repository_that_is_a_bomb(check, kind):
    files, words = FILES[kind]
    refused(check(files(), "--offline"), 2, words)


def test_a_token_made_of_unclosed_variables(check, registry):
    npmrc = f"//{registry.host}/npm/:_authToken={'${a-' * 200_000}\n"
    refused(check(NPM | {".npmrc": npmrc}), 2, "unresolved")


@pytest.mark.parametrize("depth", range(940, 1000, 10))
def test_a_license_field_that_is_nested_as_deeply_as_json_allows(check, depth):
    manifest = f'{{"version": "1.0.0", "license": {"[" * depth}{"]" * depth}}}'
    code, _ = check(NPM | {"node_modules/zq/package.json": manifest}, "--offline")
    assert code in (1, 2)


@pytest.fixture
def outside(project):
    """A folder beside the repository, with files that would make `zq` pass if they were read."""
    folder = project.home / "zq"
    folder.mkdir()
    (folder / "package.json").write_text(json.dumps({"version": "1.0.0", "license": "Apache-2.0"}))
    (folder / "Cargo.toml").write_text(crate_manifest("zq@1.0.0", "Apache-2.0"))
    (folder / "METADATA").write_text("Name: zq\nVersion: 1.0\nLicense-Expression: Apache-2.0\n")
    (folder / "LICENSE").write_text(APACHE)
    return folder


def reads_nothing(outcome):
    code, said = outcome
    assert code in (1, 2), said
    assert "Apache-2.0" not in said


def link(project, path, target):
    (project.root / path).parent.mkdir(parents=True, exist_ok=True)
    (project.root / path).symlink_to(target)


@pytest.mark.parametrize(
    ("lockfile", "path", "target"),
    [
        (NPM, "node_modules", ".."),
        (NPM, "node_modules/zq", "."),
        (NPM, "node_modules/zq/package.json", "package.json"),
        (cargo_lock(), "vendor", ".."),
        (cargo_lock(), "vendor/zq", "."),
        (cargo_lock(), "vendor/zq/Cargo.toml", "Cargo.toml"),
        (POETRY, ".venv/lib/python3.12/site-packages/zq-1.0.dist-info", "."),
        (POETRY, ".venv/lib/python3.12/site-packages/zq-1.0.dist-info/METADATA", "METADATA"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_link_to_a_package_outside_is_not_followed(project, check, outside, lockfile, path, target):
    link(project, path, outside / target)
    reads_nothing(check(lockfile, "--offline"))


@pytest.mark.parametrize("name", ["../../home/zq", "{outside}"])
def test_a_packages_name_leads_nowhere_outside(check, outside, name):
    name = name.format(outside=outside)
    (outside / "Cargo.toml").write_text(crate_manifest(f"{name}@1.0.0", "Apache-2.0"))
    folders = {"node_modules/other/index.js": "", "vendor/other/Cargo.toml": ""}
    reads_nothing(check(samples.npm({f"{name}@1.0.0": None}) | cargo_lock(name) | folders, "--offline"))


@pytest.mark.parametrize(
    ("pointer", "path", "target"),
    [("terms", "terms", "LICENSE"), ("docs/LICENSE", "docs", "."), ("docs/../zq/LICENSE", "docs", ".")],
)
def test_a_statement_points_through_no_link(project, check, outside, pointer, path, target):
    for package in ("node_modules/zq", "vendor/zq"):
        link(project, f"{package}/{path}", outside / target)
    manifests = {
        "node_modules/zq/package.json": json.dumps(npm_manifest("zq@1.0.0", f"SEE LICENSE IN {pointer}")),
        "vendor/zq/Cargo.toml": crate_manifest("zq@1.0.0", None, f'license-file = "{pointer}"'),
    }
    reads_nothing(check(NPM | cargo_lock() | manifests, "--offline"))


@pytest.mark.parametrize("kind", [tarfile.SYMTYPE, tarfile.LNKTYPE])
def test_a_link_in_an_archive_is_not_followed_onto_the_disk(check, registry, outside, kind):
    member = tarfile.TarInfo("package/LICENSE")
    member.type, member.linkname = kind, str(outside / "LICENSE")
    registry.add_npm("zq@1.0.0", "SEE LICENSE IN LICENSE")
    registry.pages[TARBALL] = gzip.compress(member.tobuf()) + tarball({"package/package.json": "{}"})
    outcome = check(NPM)
    reads_nothing(outcome)
    assert "a link that leads to no file" in outcome[1]


@pytest.mark.parametrize("command", [("lock",), ("check", "--output", "report.txt")], ids=lambda words: words[0])
def test_ctrl_c_ends_the_look_ups_and_changes_no_file(project, start, registry, command):
    labels = [f"zq-{number}@1.0.0" for number in range(100)]
    for number, label in enumerate(labels):
        registry.add_npm(label, "ISC")
        if number % 2:
            registry.pages[f"/npm/zq-{number}/1.0.0"] = registry.pages[f"/npm/zq-{number}"] = Reply(hang=True)
    earlier = {"licet.lock": '{"version": 1, "lockfiles": {}}\n', "report.txt": "earlier\n"}
    project.write(samples.npm(dict.fromkeys(labels)) | earlier)
    before = {path: path.read_bytes() for path in project.root.iterdir()}
    process = start(*command)
    while len(registry.requests) < 50:
        assert process.poll() is None, process.communicate()
        time.sleep(0.02)
    process.send_signal(signal.SIGINT)
    # The hung requests would hold a process that waited for them far beyond this.
    assert process.communicate(timeout=30) == ("", "licet: interrupted\n")
    assert process.returncode == 130
    assert {path: path.read_bytes() for path in project.root.iterdir()} == before
