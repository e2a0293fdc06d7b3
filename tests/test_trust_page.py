"""Each promise in docs/trust.md names its tests. Those that no other module has are here."""

import re
import sys

import pytest

from licet import limits
from tests.support import REPOSITORY, samples
from tests.support.bench import node_module, npm
from tests.support.registry import tarball

# The start of a list item, or of a table's row other than its header and the rule below that.
PROMISE = r"(?m)^(?:- .*|\|(?!---).*(?!\n\|---))$"
PROMISES = re.findall(PROMISE, (REPOSITORY / "docs/trust.md").read_text(encoding="utf-8"))


def test_each_promise_names_tests_that_exist():
    defined = set()
    for module in REPOSITORY.glob("tests/**/test_*.py"):
        defined.update(re.findall(r"(?m)^def (test_\w+)", module.read_text(encoding="utf-8")))
    named = {promise: "".join(re.findall(r"<!--(.*?)-->", promise)).split() for promise in PROMISES}
    assert len(named) > 30
    assert [promise for promise, tests in named.items() if not tests] == []
    assert [test for tests in named.values() for test in tests if test not in defined] == []


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-ins are shell scripts")
def test_no_program_but_git_is_started(project, registry):
    started = project.home / "started"
    folder = project.home / "bin"
    folder.mkdir()
    for name in ("npm", "pnpm", "yarn", "node", "cargo", "rustc", "go", "mvn", "gradle", "pip", "uv", "python", "sh"):
        (folder / name).write_text(f"#!/bin/sh\necho {name} >> '{started}'\n")
        (folder / name).chmod(0o755)
    script = f"open({str(started)!r}, 'a').write('setup.py')\n"
    sdist = {"zq-1.0/PKG-INFO": "Name: zq\nVersion: 1.0\nLicense-Expression: ISC\n", "zq-1.0/setup.py": script}
    registry.add_file("zq", "zq-1.0.tar.gz", tarball(sdist))
    registry.add_npm("zq@1.0.0", "ISC", scripts={"install": "node build.js"})
    files = {"setup.py": script, "requirements.txt": "zq==1.0\n-e .\n", "go.mod": "module shop\n\ngo 1.22\n"}
    project.write(samples.npm({"zq@1.0.0": None}) | files)
    done = project.check("--deep", "--verify", offline=False, env=registry.environment() | {"PATH": str(folder)})
    assert {label: each["expression"] for label, each in done.packages.items()} == {"zq@1.0.0": "ISC", "zq@1.0": "ISC"}
    assert not started.exists()


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"licet.toml": "#" * (16 * limits.MIB + 1)}, "over the limit of 16 MiB"),
        (
            {"licet.toml": 'extends = "0.toml"', "40.toml": ""}
            | {f"{number}.toml": f'extends = "{number + 1}.toml"' for number in range(40)},
            "32",
        ),
    ],
    ids=["size", "chain"],
)
def test_a_policy_over_a_limit(project, files, words):
    done = project.write(samples.npm({"zq@1.0.0": "MIT"}) | files).licet("check", "--offline")
    assert done.returncode == 2
    assert words in done.stderr


def test_configuration_over_the_limit(bench, public):
    public.add_npm("zq@1.0.0", "ISC")
    text = "#" * 4 * limits.MIB + "\nregistry=https://npm.example.test/\n"
    bench.write_home({".npmrc": text})
    assert bench.license(npm("zq@1.0.0")) == "ISC (registry)"
    bench.write({".npmrc": text})
    assert ".npmrc: the file is over the limit of 4 MiB" in bench.license(npm("zq@1.0.0"))


@pytest.mark.parametrize(("count", "size"), [(2001, 1), (5, 4 * limits.MIB)])
def test_license_files_that_are_over_the_limit_together(bench, count, size):
    texts = {f"node_modules/zq/licenses/{number}.txt": "x" * size for number in range(count)}
    bench.write(node_module("zq@1.0.0", None) | texts)
    assert "over the limit of 2,000 files or 16 MiB" in bench.files(npm("zq@1.0.0"), offline=True).reason
