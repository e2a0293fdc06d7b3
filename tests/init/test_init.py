import json
import textwrap

import jsonschema
import pytest
import tomli
import yaml

from licet.errors import PolicyError
from licet.expressions import CATEGORIES
from licet.init import snippets
from licet.init.unsaved import load_unsaved_policy
from licet.policy import keys
from tests.support import REPOSITORY
from tests.support.exports import verdicts
from tests.support.samples import npm

SCHEMA = json.loads((REPOSITORY / "src/licet/init/policy.schema.json").read_text())
EVERY_KEY = """
deep = true
permits = ["ignore"]
unclear = "deny"
unverified = "fail"
unchecked = "fail"
standard-texts = true
texts = [{ package = "pkg:cargo/zq-*", file = "licenses/zq.txt" }]
ships = { platforms = ["linux-x64-musl"], python = "3.12", features = ["tls"], dev-members = ["tools/*"] }
version = 1
extends = "licet:default"
allow = ["MIT"]
review = ["category:weak-copyleft"]
deny = ["AGPL-*"]
unlisted = "deny"
unknown = "review"
unresolved = "review"
dev = "skip"
linking = "combined"
ignore = ["pkg:npm/@zq/*"]
exclude = ["tests/**"]
vendored = ["copied/*"]
outbound = false
prefer = ["MIT"]
confidence-threshold = 1
exceptions = [{ package = "pkg:npm/zq", versions = ">=1", allow = ["JSON"], reason = "r", expires = 2027-06-30 }]
clarifications = [{ package = "pkg:npm/zq", license = "ISC" }]
can-use = { LicenseRef-zq = ["MIT"] }
later = { "GPL-2.0-or-later" = ["GPL-2.0-only"] }
lists = { gem = "or" }
"""


def written(project, path="licet.toml"):
    return tomli.loads((project.root / path).read_text(encoding="utf-8"))


def test_a_permissive_project_passes_under_its_first_policy(project):
    project.write(npm({"zq-a@1.0.0": "ISC", "zq-b@1.0.0": "GPL-3.0 OR MIT", "zq-c@1.0.0": "MIT"}, own_license="MIT"))
    done = project.licet("init", "--offline")
    assert (done.returncode, done.stderr) == (0, "")
    assert written(project) == {
        "extends": "licet:default",
        "outbound": "MIT",
        "allow": ["MIT", "ISC", "category:permissive", "category:public-domain"],
        "review": ["category:weak-copyleft"],
        "unlisted": "deny",
        "unknown": "deny",
        "dev": "review",
        "unchecked": "fail",
        "unverified": "fail",
        "standard-texts": True,
    }
    assert "To decide" not in done.stdout
    assert textwrap.indent(snippets.workflow({}), "  ") in done.stdout
    assert textwrap.indent(snippets.HOOK, "  ") in done.stdout
    assert project.check().report["verdict"] == "allowed"


def test_copyleft_and_unknown_licenses_are_left_for_a_decision(project):
    licenses = {"zq-a@1.0.0": "GPL-3.0", "zq-b@1.0.0": "MPL-2.0", "zq-c\n@1.0.0": "OTHER", "zq-d@1.0.0": None}
    done = project.write(npm(licenses, own_license="MIT")).licet("init", "--offline")
    decisions = [
        "denied: GPL-3.0-only: zq-a 1.0.0",
        "denied: unidentified license: zq-c\\n 1.0.0",
        "for review: MPL-2.0: zq-b 1.0.0",
    ]
    assert "\n  ".join(decisions) in done.stdout
    assert "\n# - ".join(decisions) in (project.root / "licet.toml").read_text()
    assert "1 of 4 packages unresolved (zq-d 1.0.0)" in done.stderr
    assert list(verdicts(project).values()) == ["denied", "review", "denied", "unresolved"]


@pytest.mark.parametrize(
    ("own", "outbound"),
    [(["UNLICENSED"], "proprietary"), (["MIT", "ISC"], "auto"), (["MIT", None], None), (["BSD"], None)],
)
def test_outbound_follows_the_manifests(project, own, outbound):
    for number, license in enumerate(own):
        project.write(npm({"zq-a@1.0.0": "MIT"}, own_license=license, folder=f"p{number}/"))
    project.licet("init", "--offline")
    assert written(project).get("outbound") == outbound
    assert project.check().returncode == 0


@pytest.mark.parametrize(
    ("path", "text", "folder"),
    [("licet.toml", "allow = [", "."), ("pyproject.toml", "[tool.licet]\n", "."), ("licet.toml", "", "web")],
)
def test_a_policy_is_replaced_only_with_force(project, path, text, folder):
    project.write(npm({"zq-a@1.0.0": "MIT"}, folder="web/") | {path: text})
    done = project.licet("init", folder)
    assert (done.returncode, done.stdout) == (2, "")
    assert f"error: {path}: " in done.stderr
    assert "--force" in done.stderr
    assert (project.root / path).read_text() == text
    assert project.licet("init", folder, "--force").returncode == 0
    assert written(project, f"{folder}/licet.toml")["allow"][0] == "MIT"


@pytest.mark.parametrize(("files", "code", "said"), [({}, 0, "no lockfile"), ({"Cargo.lock": "[["}, 2, "Cargo.lock")])
def test_a_policy_is_written_without_a_readable_lockfile(project, files, code, said):
    done = project.write(files).licet("init")
    assert done.returncode == code
    assert said in done.stderr
    assert written(project)["unlisted"] == "deny"


def test_the_snippets_are_those_of_the_manual():
    for page, snippet in {"action.md": snippets.workflow({}), "hook.md": snippets.HOOK}.items():
        assert f"```yaml\n{snippet}```" in (REPOSITORY / "docs" / page).read_text(encoding="utf-8")


def test_the_workflow_uses_inputs_of_the_action():
    inputs = {"fail-on": "never", "comment": "always"}
    step = yaml.safe_load(snippets.workflow(inputs))["jobs"]["licenses"]["steps"][-1]
    assert step["with"] == inputs
    assert inputs.keys() <= yaml.safe_load((REPOSITORY / "action.yml").read_text())["inputs"].keys()


def test_the_schema_is_printed_and_nothing_written(project):
    assert json.loads(project.licet("init", "--schema").stdout) == SCHEMA
    assert not list(project.root.iterdir())


def test_the_schema_has_the_keys_and_choices_of_the_loader():
    jsonschema.Draft7Validator.check_schema(SCHEMA)
    properties = SCHEMA["properties"]
    assert set(properties) == set(keys.KEYS) == set(tomli.loads(EVERY_KEY))
    assert set(properties["exceptions"]["items"]["properties"]) == set(keys.WAIVER_KEYS)
    assert set(properties["clarifications"]["items"]["properties"]) == set(keys.CLARIFICATION_KEYS)
    assert {key: properties[key]["enum"] for key in keys.CHOICES} == {k: list(v) for k, v in keys.CHOICES.items()}
    assert properties["lists"]["propertyNames"]["enum"] == list(keys.PURL_TYPES)
    assert properties["version"]["const"] == keys.FORMAT_VERSION
    assert SCHEMA["definitions"]["entry"]["examples"] == [f"category:{name}" for name in CATEGORIES]


def test_the_schema_and_the_loader_accept_every_key():
    assert load_unsaved_policy(EVERY_KEY).dev == "skip"
    jsonschema.validate(tomli.loads(EVERY_KEY), SCHEMA)


@pytest.mark.parametrize(
    "text",
    [
        'alow = ["MIT"]',
        'allow = "MIT"',
        'dev = "never"',
        "outbound = true",
        "confidence-threshold = 0",
        'ignore = ["zq"]',
        'exceptions = [{ package = "pkg:npm/zq", allow = [] }]',
        'clarifications = [{ package = "pkg:npm/zq", license = "ISC", file = "LICENSE" }]',
        'lists = { ruby = "or" }',
    ],
)
def test_the_schema_and_the_loader_refuse_the_same(text):
    with pytest.raises(PolicyError):
        load_unsaved_policy(text)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(tomli.loads(text), SCHEMA)
