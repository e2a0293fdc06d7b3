"""`group report --policy` against `check --policy`, and what it says where the record cannot tell."""

import hashlib
import json

import pytest

from licet.group import database
from licet.group.adding import add_projects
from licet.group.reading import GroupData
from licet.group.view import GroupView, ReportOptions
from licet.pipeline import Settings, check, policy_at
from licet.reports import json as json_report
from tests.support.registry import Registry
from tests.support.samples import npm, policy

TERMS = "These terms were written for this test, and are no known license.\n"
PINNED = '[[clarifications]]\npackage = "pkg:npm/zq-own"\nlicense = "MIT"\nfile = "LICENSE"\nsha256 = "{}"\n'
DIGEST = hashlib.sha256(TERMS.encode()).hexdigest()
CLARIFIED = '[[clarifications]]\npackage = "pkg:npm/zq-gpl"\nlicense = "ISC"\n'
MIXED = {
    "zq-mit@1.0.0": "MIT",
    "zq-gpl@1.0.0": "GPL-3.0-only",
    "zq-tool@2.0.0": "AGPL-3.0-only",
    "zq-either@1.0.0": "MPL-2.0 OR BUSL-1.1",
    "zq-list@1.0.0": ["MIT", "GPL-2.0-only"],
    "zq-vague@1.0.0": "BSD",
    "zq-part@1.0.0": "ISC OR OTHER",
    "zq-later@1.0.0": "LGPL-2.1-or-later WITH Classpath-exception-2.0",
    "@acme/ui@1.0.0": "UNLICENSED",
    "zq-lost@1.0.0": None,
}
POLICIES = {
    "built in": 'extends = "licet:default"',
    "allow list": 'allow = ["MIT", "ISC", "BSD-3-Clause"]\nreview = ["MPL-2.0"]\nunknown = "review"',
    "dev skipped": 'deny = ["*GPL-*"]\ndev = "skip"\nunresolved = "review"\nignore = ["pkg:npm/@acme/*"]',
    "exceptions": """allow = ["category:permissive"]
        [[exceptions]]
        package = "pkg:npm/zq-gpl"
        versions = "<2"
        allow = ["GPL-3.0-only"]
        [[exceptions]]
        package = "pkg:npm/zq-tool"
        allow = ["AGPL-3.0-only"]
        expires = 2001-01-01""",
    "clarified": f'allow = ["MIT", "ISC"]\n{CLARIFIED}{CLARIFIED.replace("zq-gpl", "zq-lost")}{PINNED.format(DIGEST)}',
    "stale pin": f'allow = ["MIT"]\n{PINNED.format("0" * 64)}',
    "own license": 'outbound = "auto"\nlinking = "combined"',
    "one license": 'outbound = "GPL-2.0-or-later"\n[later]\n"LGPL-2.1-or-later" = ["LGPL-2.1-only"]',
    "ignoring": 'allow = ["MIT"]\nignore = ["pkg:*/*-gpl"]',
    "lists": 'allow = ["MIT"]\n[lists]\nnpm = "and"',
    "excluding": 'allow = ["MIT"]\nexclude = ["fixtures"]',
}


def write_open_projects(group):
    """Projects whose own policy hides nothing."""
    apache, gpl2 = {"zq-apache@1.0.0": "Apache-2.0"}, {"zq-gpl2@1.0.0": "GPL-2.0-only"}
    return [
        group.checkout("mixed", MIXED, dev=["zq-tool"], own_license="MIT"),
        group.checkout("closed", MIXED | {"zq-tool@2.0.0": "MIT"}, dev=["zq-lost"], own_license="UNLICENSED"),
        group.checkout("no-license", {"zq-gpl@2.0.0": "GPL-3.0-only"}),
        # Each of these packages suits one version of the GPL, so their verdicts depend on their neighbors.
        group.checkout("gpl-3", apache, own_license="GPL-2.0-or-later"),
        group.checkout("gpl-2", gpl2, own_license="GPL-2.0-or-later"),
        group.checkout("torn", apache | gpl2, own_license="GPL-2.0-or-later"),
        group.checkout("mostly-3", apache | gpl2 | {"zq-more@1.0.0": "Apache-2.0"}, own_license="GPL-2.0-or-later"),
    ]


def write_hiding_project(group):
    own = policy(CLARIFIED + '[lists]\nnpm = "and"', dev="skip", ignore=["pkg:npm/@acme/*"], exclude=["samples"])
    fixture = npm({"zq-fixture@1.0.0": "SSPL-1.0"}, folder="samples/")
    stated = {label: license for label, license in MIXED.items() if license}
    return group.checkout("hiding", stated, own | fixture, dev=["zq-tool"], own_license="MIT")


def write_project_with_own_terms(group, name, declared):
    installed = {
        "package.json": json.dumps({"name": "zq-own", "version": "1.0.0", "license": declared}),
        "LICENSE": TERMS,
    }
    files = {f"node_modules/zq-own/{path}": text for path, text in installed.items()}
    return group.checkout(name, {"zq-own@1.0.0": declared}, files)


def compared_fields(result):
    return result.verdict, result.expression, result.options, result.note


def assert_as_checked(names, policy_file):
    options = ReportOptions(policy_at(".", policy_file) if policy_file else None)
    with database.reading("group.db") as connection:
        view = GroupView(GroupData(connection), options)
    for name in names:
        report = check(Settings([name], policy_file, offline=True))
        [project] = [each for each in view.projects if each.name == name]
        checked = {result.package.label: compared_fields(result) for result in report.results}
        judged = {
            f"{row.package.name}@{row.package.version}": compared_fields(row.result)
            for row in view.rows
            if name in row.projects
        }
        assert judged == checked, name
        assert (project.verdict, project.exit_code) == (report.verdict, report.exit_code), name


@pytest.mark.parametrize("kind", ["checkouts", "reports"])
def test_every_policy_gives_the_verdicts_of_check(group, subtests, kind):
    paths = names = write_open_projects(group)
    if kind == "reports":
        reports = {f"{name}.json": json_report.render(check(Settings([name], offline=True))) for name in names}
        group.project.write(reports)
        paths = list(reports)
    else:
        names += [write_hiding_project(group), write_project_with_own_terms(group, "own-terms", None)]
    add_projects("group.db", Settings(paths, offline=True))

    assert_as_checked(names, None)
    for name, text in POLICIES.items():
        with subtests.test(name):
            group.project.write({"new.toml": text})
            assert_as_checked(names, "new.toml")


def unresolved_in(done):
    return {each["name"]: each["unresolved"]["reason"] for each in done.report["packages"] if each["unresolved"]}


def test_what_a_report_hides_is_unresolved_until_the_new_policy_hides_it_too(group):
    group.add(group.ci_report(write_hiding_project(group), "hiding.json"))

    done = group.under('unlisted = "allow"')
    assert unresolved_in(done).keys() == {"zq-tool", "@acme/ui", "zq-gpl", "zq-list"}
    assert (done.verdicts, done.returncode) == ({"hiding": "unresolved"}, 2)

    done = group.under((group.root / "hiding/licet.toml").read_text())
    assert (done.verdicts, done.returncode) == ({"hiding": "allowed"}, 0)


def test_a_pin_to_a_file_that_was_not_recorded_is_unresolved_until_it_is(group):
    group.add(write_project_with_own_terms(group, "shop", "BUSL-1.1"))
    pinning = f'allow = ["MIT"]\n{PINNED.format(DIGEST)}'
    assert unresolved_in(group.under(pinning)) == {
        "zq-own": "its clarification is pinned to LICENSE, which was not recorded"
    }

    group.add("shop", "--policy", "new.toml")
    assert group.under(pinning).verdicts == {"shop": "allowed"}
    assert group.under(pinning.replace(DIGEST, "0" * 64)).verdicts == {"shop": "denied"}


def test_a_match_below_the_new_threshold_is_unresolved(group):
    report = group.project.check(group.checkout("shop", {"zq-a@1.0.0": "MIT"})).report
    evidence = {"confidence": 0.9, "offset": 0, "extent": 900}
    report["packages"][0]["licenses"][0] |= {"type": "concluded", "file": "LICENSE", "evidence": evidence}
    group.project.write({"shop.json": json.dumps(report)})
    group.add("shop.json")

    assert group.under("confidence-threshold = 0.9").verdicts == {"shop": "allowed"}
    assert group.under("confidence-threshold = 0.95").verdicts == {"shop": "unresolved"}


@pytest.mark.parametrize(
    ("text", "complaint"),
    [('vendored = ["lib/*"]', "`vendored` names was not recorded"), ('exclude = ["**"]', "leaves out every one")],
)
def test_a_policy_that_the_record_cannot_serve_is_an_error(group, text, complaint):
    group.add(group.checkout("shop", {"zq-a@1.0.0": "MIT"}))
    done = group.under(text)
    assert (done.verdicts, done.returncode) == ({"shop": "unresolved"}, 2)
    assert complaint in done.stderr


def test_a_broken_lockfile_counts_under_each_policy_that_does_not_exclude_it(group):
    files = policy(allow=["MIT"], exclude=["old"]) | {"old/package-lock.json": "{"}
    group.add(group.checkout("shop", {"zq-a@1.0.0": "MIT"}, files))

    assert group.report().verdicts == {"shop": "allowed"}
    assert group.under('exclude = ["old"]').verdicts == {"shop": "allowed"}
    assert group.under('allow = ["MIT"]').verdicts == {"shop": "unresolved"}


def test_a_lockfile_that_a_report_excluded_is_no_pass_under_a_policy_that_includes_it(group):
    files = policy(allow=["MIT"], exclude=["old"]) | npm({"zq-old@1.0.0": "GPL-3.0-only"}, folder="old/")
    group.checkout("shop", {"zq-a@1.0.0": "MIT"}, files)
    group.add(group.ci_report("shop", "shop.json"))

    assert group.report().verdicts == group.under('exclude = ["old"]').verdicts == {"shop": "allowed"}
    assert group.under('allow = ["MIT"]').verdicts == {"shop": "unresolved"}


def test_ignored_and_excluded_packages_reach_no_registry_but_skipped_dev_ones_do(group):
    files = policy(dev="skip", ignore=["pkg:npm/zq-ours"], exclude=["old"]) | npm({"zq-old@1.0.0": None}, folder="old/")
    group.checkout("shop", {"zq-ours@1.0.0": None, "zq-tool@1.0.0": None}, files, dev=["zq-tool"])
    with Registry() as registry:
        registry.add_npm("zq-tool@1.0.0", "GPL-3.0-only")
        assert group.project.licet("group", "add", "shop", "--db", group.db, env=registry.environment()).returncode == 0
        assert all("zq-tool" in path for path in registry.asked)

    verdicts = {each["name"]: each["verdict"] for each in group.under('allow = ["MIT"]').report["packages"]}
    assert verdicts == {"zq-old": "unresolved", "zq-ours": "unresolved", "zq-tool": "denied"}
