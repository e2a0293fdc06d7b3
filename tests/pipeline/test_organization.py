"""Remote policies, and an organization's policy beside the repository's."""

import shutil

import pytest

from tests.support import Project
from tests.support.samples import npm, policy
from tests.support.servers import git_host

GPL = "GPL-3.0-only"
SHOP = npm({"a@1.0.0": "MIT", "b@1.0.0": GPL})
ORG = 'allow = ["MIT"]\n'


def verdicts(done):
    return {label: package["verdict"] for label, package in done.packages.items()}


def under_org(project, text=ORG, *more):
    (project.home / "org.toml").write_text(text)
    return project.check("--org-policy", project.home / "org.toml", *more)


@pytest.fixture
def rules(tmp_path_factory):
    """A repository of policies on loopback, with the tag v1."""
    repository = Project(tmp_path_factory.mktemp("rules"))
    repository.commit({"org/licet.toml": 'extends = "../base.toml"\n', "base.toml": ORG})
    repository.git("tag", "--annotate", "--message", "first", "v1")
    repository.commit({"base.toml": f'allow = ["MIT", "{GPL}"]\n'})
    with git_host(repository.root.parent) as host:
        repository.trusted = {"LICET_TRUSTED_HOSTS": host}
        repository.address = lambda ref: f"git+http://{host}/project@{ref}#org/licet.toml"
        yield repository


def test_each_package_takes_the_worse_verdict_and_says_whose_it_is(project):
    project.write(npm({"a@1.0.0": "MIT", "b@1.0.0": GPL, "c@1.0.0": "ISC"}) | policy(allow=["MIT", GPL]))
    done = under_org(project, 'allow = ["MIT", "ISC"]\n')
    assert done.returncode == 1
    found = {label: (package["verdict"], package["by_org_policy"]) for label, package in done.packages.items()}
    assert found == {"a@1.0.0": ("allowed", False), "b@1.0.0": ("denied", True), "c@1.0.0": ("denied", False)}


HIDING = {
    "ignore": policy(unlisted="allow", ignore=["pkg:npm/b"]),
    "exclude": policy(unlisted="allow", exclude=["web"]),
    "clarifications": policy('[[clarifications]]\npackage = "pkg:npm/b"\nlicense = "MIT"\n', unlisted="allow"),
}


@pytest.mark.parametrize("key", HIDING)
def test_the_repository_hides_nothing_unless_that_is_permitted(project, key):
    project.write(npm({"a@1.0.0": "MIT"}) | npm({"b@1.0.0": GPL}, folder="web/") | HIDING[key])
    assert project.check().returncode == 0
    done = under_org(project)
    assert (done.returncode, done.packages["b@1.0.0"]["verdict"], done.report["excluded"]) == (1, "denied", [])
    others = [other for other in HIDING if other != key]
    assert under_org(project, f"{ORG}permits = {others}\n").returncode == 1
    assert under_org(project, f"{ORG}permits = ['{key}']\n").returncode == 0


def test_what_the_repository_says_ships_counts_for_the_organization_too(project):
    project.write(npm({"b@1.0.0": GPL}, dev=["b"]) | policy('[ships]\nalso = ["pkg:npm/b"]', unlisted="allow"))
    assert verdicts(under_org(project, ORG + 'dev = "skip"\n')) == {"b@1.0.0": "denied"}


def test_a_change_cannot_loosen_an_organizations_policy_in_the_repository(project):
    project.commit(npm({"a@1.0.0": "MIT"}) | policy(unlisted="allow") | {"org.toml": ORG})
    project.write(SHOP | {"org.toml": 'unlisted = "allow"\n'})
    assert project.check("--org-policy", "org.toml", "--base", "HEAD").returncode == 1


@pytest.mark.parametrize(("ref", "verdict"), [("v1", "denied"), ("main", "allowed")])
def test_extends_a_file_at_a_tag_or_branch(project, rules, ref, verdict):
    project.write(SHOP | policy(extends=rules.address(ref)))
    done = project.check(offline=False, env=rules.trusted)
    assert verdicts(done) == {"a@1.0.0": "allowed", "b@1.0.0": verdict}
    assert done.report["projects"][0]["policy"][-1] == rules.address(ref).replace("org/licet", "base")
    assert verdicts(project.check()) == verdicts(done)  # offline, from the store


def test_only_the_user_can_make_a_policys_host_trusted(project, rules):
    project.write(SHOP | policy(extends=rules.address("v1")))
    done = project.check(offline=False)
    assert (done.returncode, "LICET_TRUSTED_HOSTS" in done.stderr) == (2, True)
    project.write(policy(unlisted="allow"))
    assert project.check("--org-policy", rules.address("v1"), offline=False).returncode == 1


@pytest.mark.parametrize(
    ("spoil", "complaint"),
    [
        (lambda address: address.replace("@v1", "@v9"), "no tag or branch 'v9'"),
        (lambda address: address.replace("org/", "other/"), "has no file other/licet.toml"),
        (lambda address: address.replace("/project", "/missing"), "/missing@v1#org/licet.toml cannot be had"),
        (lambda address: address.replace("@v1", "@--upload-pack=x"), "not the address of a policy"),
        (lambda address: address.replace("//", "//me:secret@"), "no user name or token"),
    ],
)
def test_a_policy_that_cannot_be_had_is_an_error(project, rules, spoil, complaint):
    project.write(SHOP | policy(extends=spoil(rules.address("v1"))))
    done = project.check(offline=False, env=rules.trusted)
    assert (done.returncode, done.packages) == (2, {})
    assert "licet.toml:1" in done.stderr
    assert complaint in done.stderr
    assert "secret" not in done.stderr


def test_licet_lock_records_a_policy_for_offline_checks(project, rules, registry):
    project.write(SHOP | policy(extends=rules.address("v1")))
    assert "licet lock" in project.check().stderr
    assert project.licet("lock", env=rules.trusted).returncode == 0
    shutil.rmtree(project.environment()["LICET_CACHE_DIR"])
    assert verdicts(project.check()) == {"a@1.0.0": "allowed", "b@1.0.0": "denied"}
    assert project.licet("lock", "--check").returncode == 0

    # A forged record serves no run that verifies.
    lock = project.root / "licet.lock"
    lock.write_text(lock.read_text().replace("MIT", GPL))
    done = project.check("--verify", offline=False, env=rules.trusted | {"LICET_NPM_REGISTRY": registry.url})
    assert verdicts(done)["b@1.0.0"] == "denied"


def test_licet_lock_drops_a_policy_that_is_no_longer_used(project, rules):
    project.write(SHOP | policy(extends=rules.address("v1"))).licet("lock", env=rules.trusted)
    assert rules.address("v1") in (project.root / "licet.lock").read_text()
    project.write(policy(allow=["MIT"])).licet("lock", "--offline")
    assert rules.address("v1") not in (project.root / "licet.lock").read_text()
