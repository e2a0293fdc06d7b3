import json

import pytest
import tomli

from tests.support.samples import npm, policy

GPL = "GPL-3.0-only"
TERMS = "Zq terms.\n\nYou may use this software in one product. You must not resell it.\n"


def accept(project, *words):
    return project.licet("accept", "--offline", "--reason", "agreed", *words)


def written(project, name="licet.toml"):
    return tomli.loads((project.root / name).read_text(encoding="utf-8-sig"))


def verdicts(project):
    return {label: package["verdict"] for label, package in project.check().packages.items()}


def with_terms(version, text):
    stated = "SEE LICENSE IN TERMS"
    manifest = json.dumps({"name": "zq", "version": version, "license": stated})
    return npm({f"zq@{version}": stated}) | {"node_modules/zq/package.json": manifest, "node_modules/zq/TERMS": text}


def test_it_accepts_one_license_of_one_package_in_any_version(project):
    project.write(npm({"@zq/a@1.0.0": f"MIT AND {GPL}", "b@1.0.0": GPL}))
    done = accept(project, "@zq/a")
    assert (done.returncode, done.stdout) == (0, f"licet.toml: allowed {GPL} for pkg:npm/@zq/a\n")
    exception = {"package": "pkg:npm/@zq/a", "allow": [GPL], "reason": "agreed"}
    assert written(project) == {"extends": "licet:default", "exceptions": [exception]}
    assert verdicts(project) == {"@zq/a@1.0.0": "allowed", "b@1.0.0": "denied"}
    assert verdicts(project.write(npm({"@zq/a@2.0.0": GPL}))) == {"@zq/a@2.0.0": "allowed"}
    assert verdicts(project.write(npm({"@zq/a@3.0.0": "SSPL-1.0"}))) == {"@zq/a@3.0.0": "denied"}


def test_of_a_choice_it_accepts_the_option_that_needs_the_least(project):
    project.write(npm({"a@1.0.0": f"(SSPL-1.0 AND BUSL-1.1) OR {GPL}"}))
    accept(project, "a", "--expires", "2999-01-01")
    [exception] = written(project)["exceptions"]
    assert (exception["allow"], str(exception["expires"])) == ([GPL], "2999-01-01")


def test_all_takes_what_is_denied_and_leaves_what_is_for_review(project):
    project.write(npm({"a@1.0.0": GPL, "b@1.0.0": "SSPL-1.0", "c@1.0.0": "MPL-2.0", "d@1.0.0": "GPL"}))
    assert accept(project, "--all").returncode == 0
    assert list(verdicts(project).values()) == ["allowed", "allowed", "review", "allowed"]
    assert accept(project, "--all").stdout == "nothing to accept: no package is denied\n"


def test_unknown_terms_are_accepted_only_by_their_text(project):
    project.write(with_terms("1.0.0", TERMS))
    assert accept(project, "zq").returncode == 0
    assert verdicts(project.write(with_terms("1.1.0", TERMS))) == {"zq@1.1.0": "allowed"}
    assert verdicts(project.write(with_terms("2.0.0", TERMS + "You must pay a fee.\n"))) == {"zq@2.0.0": "denied"}


def test_as_states_the_license_and_says_if_the_policy_still_objects(project):
    project.write(with_terms("1.0.0", TERMS))
    done = accept(project, "zq", "--as", "BUSL-1.1")
    [clarification] = written(project)["clarifications"]
    assert (clarification["package"], clarification["file"]) == ("pkg:npm/zq", "TERMS")
    assert "zq@1.0.0 is now denied" in done.stdout
    accept(project, "zq")
    assert verdicts(project) == {"zq@1.0.0": "allowed"}


def test_without_a_text_a_stated_license_is_for_one_version(project):
    project.write(npm({"a@1.0.0": None}))
    assert "--as LICENSE" in accept(project, "a").stderr
    accept(project, "a", "--as", "MIT")
    assert verdicts(project) == {"a@1.0.0": "allowed"}
    assert verdicts(project.write(npm({"a@2.0.0": None}))) == {"a@2.0.0": "unresolved"}


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("licet.toml", '# ours\nallow = ["MIT"]  # for now\n\n[lists]\nnpm = "or"\n# the end'),
        ("licet.toml", '\ufeff# ours\r\nallow = ["MIT"]\r\n'),
        ("licet.toml", '# ours\nallow = ["MIT"]\n[[exceptions]]\npackage = "pkg:npm/b"\nallow = ["ISC"]\n[later]\n'),
        ("pyproject.toml", '[tool.licet]\nallow = ["MIT"]\n\n# about ruff\n[tool.ruff]\nline-length = 99\n'),
    ],
)
def test_the_file_keeps_its_text(project, name, text):
    project.write(npm({"a@1.0.0": GPL}) | {name: text})
    assert accept(project, "a").returncode == 0
    after = (project.root / name).read_bytes().decode()
    assert after.startswith(text)
    assert after.count("\r") in (0, after.count("\n"))
    assert verdicts(project) == {"a@1.0.0": "allowed"}


def test_an_inline_list_of_exceptions_and_a_linked_policy(project):
    text = 'allow = ["MIT"]\nexceptions = [{ package = "pkg:npm/b", allow = ["ISC"] }]  # ours\n'
    project.write(npm({"a@1.0.0": GPL, "b@1.0.0": "ISC"}) | {"rules/main.toml": text})
    (project.root / "licet.toml").symlink_to("rules/main.toml")
    accept(project, "a")
    assert (project.root / "licet.toml").is_symlink()
    assert "# ours" in (project.root / "rules/main.toml").read_text()
    assert set(verdicts(project).values()) == {"allowed"}


@pytest.mark.parametrize(
    ("words", "complaint"),
    [
        ([], "name the packages"),
        (["a", "--all"], "name the packages"),
        (["a", "zq"], "no lockfile here has zq"),
        (["a", "b"], "b has no finding"),
        (["a*"], "wildcard"),
        (["a", "--as", "MTI"], "MIT"),
        (["a", "--expires", "2001-01-01"], "in the past"),
    ],
)
def test_a_refusal_writes_nothing(project, words, complaint):
    rules = policy(allow=["MIT"])
    project.write(npm({"a@1.0.0": GPL, "a*@1.0.0": GPL, "b@1.0.0": "MIT"}) | rules)
    done = accept(project, *words)
    assert (done.returncode, complaint in done.stderr) == (2, True), done.stderr
    assert (project.root / "licet.toml").read_text() == rules["licet.toml"]
