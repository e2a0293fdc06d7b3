import os
import re
import shlex
import subprocess
import sys
import textwrap

import pytest

from tests.support.exports import installed
from tests.support.samples import npm, policy

GPL = "GPL-3.0-only"


def test_a_clean_run_is_one_line(project):
    done = project.write(npm({"a@1.0.0": "MIT", "b@1.0.0": "ISC"})).licet("check", "--offline")
    assert (done.stdout, done.stderr) == ("licet: passed: 2 packages in package-lock.json, all allowed\n", "")


def test_the_whole_report(project):
    packages = {"dash@1.0.0": "MIT", "chart@2.1.0": f"{GPL} OR BUSL-1.1", "axis@1.0.0": GPL}
    project.write(npm(packages | {"a@1.0.0": "MPL-2.0", "b@1.0.0": "MPL-2.0"}, needs={"dash": ["chart", "axis"]}))
    project.write(policy(allow=["MIT"], review=["MPL-2.0"], deny=[GPL]))
    assert project.licet("check").stdout == textwrap.dedent("""\
        denied: chart 2.1.0 (GPL-3.0-only OR BUSL-1.1)
          package-lock.json:21: dependency via dash@1.0.0
          option 1 of 2: GPL-3.0-only is denied [licet.toml:3]
          option 2 of 2: BUSL-1.1 is not in the allow list
          next: Replace dash@1.0.0, which brings it in, or record an exception in the policy.

        denied: axis 1.0.0 (GPL-3.0-only)
          package-lock.json:25: dependency via dash@1.0.0
          why: GPL-3.0-only is denied [licet.toml:3]
          next: Replace dash@1.0.0, which brings it in, or record an exception in the policy.

        review: 2 packages (MPL-2.0)
          package-lock.json:29: a 1.0.0, direct dependency
          package-lock.json:33: b 1.0.0, direct dependency
          why: MPL-2.0 needs review [licet.toml:2]
          next: If the terms suit your use, record exceptions in the policy or put "MPL-2.0" in its `allow` list.

        Allowing GPL-3.0-only would clear both blocked packages.
        The direct dependency dash@1.0.0 is behind both blocked packages.
        To ask the registry for versions that pass:
          licet fix
        To accept what blocks, give your reason in the place of the dots:
          licet accept chart axis --reason "..."

        licet: failed: 5 packages in package-lock.json, 2 denied, 2 for review, 1 allowed
        """)


@pytest.mark.parametrize(
    ("file", "before"),
    [("licet.toml", None), ("licet.toml", 'allow = ["MIT"]\n'), ("pyproject.toml", '[tool.licet]\nallow = ["MIT"]\n')],
)
def test_the_printed_command_settles_the_findings_and_nothing_else(project, file, before):
    packages = {"@zq/plot@1.0.0": f"{GPL} AND SSPL-1.0", "odd@1.0.0": "UNLICENSED", "old@1.0.0": "GPL"}
    packages |= {"--all@1.0.0": GPL, "it's $(touch x) `y`;@1.0.0": GPL}
    project.write(npm(packages, own_license="MIT") | ({file: before} if before else {}))
    [command] = re.findall(r"(?m)^  licet (accept .*)", project.licet("check", "--offline").stdout)
    assert not set(command) & set("$`;(")
    assert project.licet(*shlex.split(command), "--offline").returncode == 0
    assert project.check().report["verdict"] == "allowed"
    assert project.write(npm(packages | {"more@1.0.0": GPL})).check().returncode == 1


def test_the_printed_command_has_the_policy_and_the_depth_that_showed_the_finding(project):
    texts = {"LICENSE": "SPDX-License-Identifier: MIT\n", "libzq/COPYING": "SPDX-License-Identifier: GPL-2.0-only\n"}
    project.write(npm({"zq-sys@1.0.0": "MIT"}) | installed("zq-sys@1.0.0", "MIT", texts))
    check = ["check", "--offline", "--deep", "--policy", "my rules.toml"]
    done = project.write({"my rules.toml": 'allow = ["MIT"]\n'}).licet(*check)
    assert done.stdout.startswith("denied: zq-sys 1.0.0 (MIT) bundles libzq under GPL-2.0-only (libzq/COPYING:1)\n")
    [command] = re.findall(r"(?m)^  licet (accept .*)", done.stdout)
    assert project.licet(*shlex.split(command), "--offline").returncode == 0
    assert project.licet(*check).returncode == 0


def test_what_an_organization_blocks_gets_no_command_to_accept_it(project):
    project.write(npm({"a@1.0.0": GPL, "b@1.0.0": "ISC"}) | policy(deny=["ISC"]) | {"org.toml": f'deny = ["{GPL}"]'})
    first, second, way_out, closing = project.licet("check", "--org-policy", "org.toml").stdout.split("\n\n")
    assert "policy: the organization's policy decided" in first
    assert "policy: this repository's own policy decided" in second
    assert "  licet accept b " in way_out
    assert f"Allowing {GPL}" not in way_out
    assert way_out.endswith("What org.toml blocks can be accepted only in that policy.")
    assert closing.startswith("The organization's policy is org.toml.\n")


def test_alike_warnings_are_folded_and_the_last_line_counts_their_files(project):
    project.write(npm({"a@1.0.0": "MIT"}))
    project.write({f"app{number}/package.json": '{"dependencies": {"zq": "1"}}' for number in range(9)})
    done = project.licet("check", "--offline")
    assert done.stderr.splitlines()[3:] == [
        "licet: warning: 6 more of this kind (no-lockfile); --verbose shows them all"
    ]
    assert done.stdout.endswith("; 9 files not checked in full\n")
    assert project.licet("check", "--offline", "--verbose").stderr.count("licet: warning: app") == 9
    assert len(project.check().report["diagnostics"]) == 9
    assert project.licet("check", "--offline", "--format", "markdown").stdout.count("/package.json`") == 3


def test_names_and_licenses_stay_text(project):
    project.write(npm({"a\x1b[2J\n::error::x##[group]@1.0.0": "\r::warning::y \u202e##[error]"}))
    for format in ("text", "json"):
        done = project.licet("check", "--offline", "--format", format)
        assert done.returncode != 0
        for line in (done.stdout + done.stderr).split("\n"):
            assert line.isprintable()
            assert "##[" not in line
            assert not line.lstrip().startswith("::")


@pytest.mark.parametrize(("env", "colored"), [({}, True), ({"NO_COLOR": "1"}, False)])
def test_color_only_on_a_terminal(project, env, colored):
    pty = pytest.importorskip("pty")
    screen, terminal = pty.openpty()
    project.write(npm({"a@1.0.0": "MIT"}))
    command = [sys.executable, "-m", "licet", "check", "--offline"]
    subprocess.run(command, cwd=project.root, env=project.environment(env), stdout=terminal, check=True)
    assert (b"\x1b[" in os.read(screen, 4096)) is colored
    os.close(screen)
    os.close(terminal)


def test_a_legacy_console_encoding_loses_no_finding(project):
    done = project.write(npm({"图表@1.0.0": GPL})).licet("check", "--offline", env={"PYTHONIOENCODING": "cp437"})
    assert done.returncode == 1
    assert r"denied: \u56fe\u8868 1.0.0" in done.stdout


def test_a_closed_pipe_ends_quietly(project):
    project.write(npm({f"p{n}@1.0.0": "MIT" for n in range(500)}))
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "licet", "check", "--offline", "--format", "json"]
    done = subprocess.run(command, cwd=project.root, env=project.environment(), stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (141, b"")


def test_output_goes_to_a_file_or_says_why_not(project):
    project.write(npm({"a@1.0.0": "MIT"}))
    assert project.licet("check", "--offline", "--output", "report.txt").stdout == ""
    assert (project.root / "report.txt").read_text().startswith("licet: passed")
    done = project.licet("check", "--offline", "--output", "gone/report.txt")
    assert (done.returncode, "gone/report.txt: cannot write" in done.stderr) == (2, True)


def test_an_interruption_leaves_the_old_file_whole(project, monkeypatch):
    from licet.cli import main

    def interrupt(*_):
        raise KeyboardInterrupt

    project.write(npm({"a@1.0.0": "MIT"}) | {"report.txt": "old"})
    monkeypatch.chdir(project.root)
    monkeypatch.setattr(os, "replace", interrupt)
    assert main(["check", "--offline", "--output", "report.txt"]) == 130
    assert [path.read_text() for path in project.root.glob("report*")] == ["old"]
