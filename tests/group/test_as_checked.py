"""Made-up projects and policies: verdicts from the stored masks against those of `check`."""

import json
import random
from collections import Counter

import pytest

from licet.expressions import Vocabulary
from licet.group import database
from licet.group.adding import add_projects
from licet.group.reading import GroupData
from licet.group.view import GroupView, ReportOptions
from licet.pipeline import Settings, check, policy_at
from licet.reports import json as json_report
from tests.ecosystems.cargo.projects import VENDOR_CONFIG, Shop
from tests.support.exports import installed
from tests.support.license_texts import text_of
from tests.support.samples import npm

TERMS = ["MIT", "ISC", "Apache-2.0", "MPL-2.0", "GPL-2.0-only", "GPL-2.0-or-later", "LGPL-2.1-or-later", "BUSL-1.1"]
ODD_TERMS = ["BSD", "LicenseRef-zq", "GPL-2.0-only WITH Classpath-exception-2.0"]
OWN = ["MIT", "GPL-2.0-or-later", "AGPL-3.0-only", "MIT OR GPL-3.0-only", "UNLICENSED", None]
UNCLEAR = "\nUsers should also respect the wishes of the village council in all matters.\n"
KINDS = ["checkouts", "reports"]


def expression(chance, depth=2):
    if depth == 0 or chance.random() < 0.4:
        return chance.choice(TERMS + ODD_TERMS)
    operator = chance.choice([" AND ", " OR "])
    return f"({operator.join(expression(chance, depth - 1) for _ in range(chance.randint(2, 3)))})"


def workspace(chance):
    """Three members with their own licenses, a package for another platform, and two that no source knows."""
    entries = {f"node_modules/zq-{number}": {"license": expression(chance)} for number in range(7)}
    entries["node_modules/zq-0"] |= {"optional": True, "os": ["aix"]}
    entries["node_modules/zq-1"] = {"optional": True, "os": ["aix"]}
    entries["node_modules/zq-2"] = {}
    entries["node_modules/zq-3"] |= {"license": ["MIT", "GPL-2.0-only"]}
    manifests = {"": {"name": "shop", "workspaces": ["apps/*", "tools/*"]}}
    for folder in ("apps/web", "apps/api", "tools/cli"):
        name = folder.rpartition("/")[2]
        manifests[folder] = {"name": name, "version": "1.0.0"}
    for key, entry in entries.items():
        entry["version"] = "1.0.0"
        section = "optionalDependencies" if "os" in entry else "dependencies"
        if key.endswith("6"):
            section, entry["dev"] = "devDependencies", True
        for folder in chance.sample(sorted(manifests), chance.randint(1, 2)):
            manifests[folder].setdefault(section, {})[key.removeprefix("node_modules/")] = "1.0.0"
    for folder, manifest in manifests.items():
        if own := chance.choice(OWN):
            manifest["license"] = own
        if folder:
            entries[f"node_modules/{manifest['name']}"] = {"resolved": folder, "link": True}
    files = {f"{folder}/package.json".lstrip("/"): manifest for folder, manifest in manifests.items()}
    files["package-lock.json"] = {"lockfileVersion": 3, "packages": manifests | entries}
    return {path: json.dumps(content) for path, content in files.items()}


def with_files():
    """The files of the first two are read anyway, since they declare nothing. Only `deep` sees the third's part."""
    files = npm({"zq-parts@1.0.0": None, "zq-odd@1.0.0": None, "zq-deep@1.0.0": "MIT"}, own_license="MIT")
    bundling = {"LICENSE": text_of("MIT"), "libzq/COPYING": text_of("MPL-2.0")}
    files |= installed("zq-parts@1.0.0", None, bundling) | installed("zq-deep@1.0.0", "MIT", bundling)
    return files | installed("zq-odd@1.0.0", None, {"LICENSE": text_of("MIT") + UNCLEAR})


def with_gaps(chance):
    files = npm({f"zq-{number}@1.0.0": expression(chance) for number in range(4)}, own_license=chance.choice(OWN))
    extras = [
        npm({"zq-fixture@1.0.0": "SSPL-1.0"}, own_license="MIT", folder="tests/app/"),
        {"fixtures/package-lock.json": "{"},
        {"site/package.json": '{"dependencies": {"zq-unlocked": "1"}}'},
        {"py/requirements.txt": "zq-py==1.0\n"},
    ]
    for extra in chance.sample(extras, 2):
        files |= extra
    return files


def with_features():
    manifest = '[dependencies]\nzq-a = "1"\nzq-gpl = { version = "1", optional = true }\n'
    shop = Shop(
        manifest, {"zq-a": '[target."cfg(any())".dependencies]\nzq-never = "1"\n', "zq-gpl": "", "zq-never": ""}
    )
    return shop.files | shop.vendor | {".cargo/config.toml": VENDOR_CONFIG}


def made_up_policy(chance, reading=""):
    tiers = {"allow": [], "review": [], "deny": []}
    for term in chance.sample([*TERMS, "LicenseRef-zq", "category:permissive", "GPL-*"], 5):
        tiers[chance.choice(["allow", "allow", "review", "deny"])].append(term)
    choices = {
        "extends": ["licet:default"],
        "unlisted": ["allow", "review", "deny"],
        "unknown": ["allow", "review", "deny"],
        "unclear": ["allow", "review", "deny"],
        "unchecked": ["fail"],
        "unresolved": ["review"],
        "dev": ["check", "review", "skip"],
        "outbound": ["auto", "auto", "GPL-2.0-or-later"],
        "exclude": [["py"], ["fixtures", "site"]],
    }
    keys = tiers | {key: chance.choice(values) for key, values in choices.items() if chance.random() < 0.5}
    tables = [
        'lists.npm = "and"\n',
        'later."GPL-2.0-or-later" = ["GPL-2.0-only"]\n',
        'exceptions = [{ package = "pkg:npm/zq-4", allow = ["BUSL-1.1", "GPL-2.0-only"] }]\n',
        'ships.dev-members = ["tools/*"]\n',
    ]
    lines = [f"{key} = {json.dumps(value)}\n" for key, value in keys.items()]
    return "".join(lines + [table for table in tables if chance.random() < 0.3]) + reading


def write_projects(group, projects, own_policy=None):
    for name, files in projects.items():
        (group.root / name / ".git").mkdir(parents=True)
        if own_policy:
            files = files | {"licet.toml": own_policy}
        group.project.write({f"{name}/{path}": text for path, text in files.items()})
    return list(projects)


def record(group, names, kind):
    if kind == "reports":
        reports = {f"{name}.json": json_report.render(check(Settings([name], offline=True))) for name in names}
        group.project.write(reports)
        names = list(reports)
    add_projects("group.db", Settings(names, offline=True))


def fields(package, result):
    outcome = result.verdict, result.blocking, result.is_unchecked, result.options, result.unresolved, result.note
    license = result.expression, result.own_expression, result.parts, result.unclear
    return package.location.path, package.name, package.scope, *outcome, *license


def assert_as_checked(group, names, policy):
    policy_file = None
    if policy is not None:
        policy_file = "new.toml"
        group.project.write({policy_file: policy})
    with database.reading("group.db") as connection:
        view = GroupView(GroupData(connection), ReportOptions(policy_file and policy_at(".", policy_file)))
        judged = {name: Counter() for name in names}
        for row in view.rows:
            for name, package in view.places(row):
                judged[name][fields(package, view.full_result(row))] += 1
    for project in view.projects:
        report = check(Settings([project.name], policy_file, offline=True))
        assert judged[project.name] == Counter(fields(each.package, each) for each in report.results), policy
        overall = (project.verdict, project.exit_code, project.unchecked)
        assert overall == (report.verdict, report.exit_code, report.unchecked), (project.diagnostics, policy)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("seed", range(6))
def test_verdicts_from_stored_masks_are_those_of_check(group, kind, seed):
    chance = random.Random(seed)
    projects = {"one": workspace(chance), "two": workspace(chance), "gaps": with_gaps(chance), "files": with_files()}
    projects |= {"features": with_features(), "unchecked": {"requirements.txt": "zq-py==1.0\n"}}
    own_policy = 'unchecked = "fail"\nunlisted = "allow"'
    if kind == "checkouts":
        own_policy = chance.choice([None, made_up_policy(chance).replace("exclude", "# exclude")])
    names = write_projects(group, projects, own_policy)
    record(group, names, kind)

    assert_as_checked(group, names, None)
    for _ in range(6):
        assert_as_checked(group, names, made_up_policy(chance))


NARROW = 'ships.platforms = ["linux-x64"]\nships.features = "default"\nships.also = ["pkg:npm/zq-6"]\n'


@pytest.mark.parametrize("kind", KINDS)
def test_a_record_serves_its_own_ships_and_a_checkout_also_serves_none(group, kind):
    chance = random.Random(0)
    projects = {"one": workspace(chance), "features": with_features(), "files": with_files()}
    own = f'allow = ["MIT"]\ndeep = true\n{NARROW}'
    names = write_projects(group, projects, own)
    record(group, names, kind)

    assert_as_checked(group, names, own.replace("MIT", "ISC"))
    if kind == "checkouts":
        for policy in ('allow = ["MIT"]', 'allow = ["MIT"]\ndeep = true', f'allow = ["MIT"]\n{NARROW}'):
            assert_as_checked(group, names, policy)
    else:
        assert "the rule on fixtures left out was not recorded" in group.under('allow = ["MIT"]').stderr


@pytest.mark.parametrize(
    ("keys", "exit_code", "said"),
    [
        ('allow = ["MIT"]\nships.features = "default"', 2, "error: features: Cargo.lock: which of its packages"),
        ('unlisted = "allow"\nships.features = "default"', 0, "warning: features: Cargo.lock: which of its packages"),
        ('unlisted = "allow"\ndeep = true', 2, "what `deep` reads of its packages was not recorded"),
        ('unlisted = "allow"\nships.also = ["pkg:npm/zq-tool"]', 2, "what `also` makes of its dev dependencies"),
    ],
)
def test_what_was_not_recorded_is_said_until_it_is(group, keys, exit_code, said):
    projects = {"features": with_features(), "web": npm({"zq-tool@1.0.0": "MIT"}, dev=["zq-tool"])}
    names = write_projects(group, projects)
    group.add(*names)
    done = group.under(keys)
    assert (done.returncode, said in done.stderr) == (exit_code, True)

    group.add(*names, "--policy", "new.toml")
    assert_as_checked(group, names, keys)


@pytest.mark.parametrize("kind", KINDS)
def test_an_unverified_package_is_not_allowed_by_another_policy(group, kind):
    path = group.checkout("shop", {"zq-a@1.0.0": "MIT"})
    if kind == "reports":
        path = "shop.json"
        group.project.write({path: group.licet("check", "shop", "--offline", "--verify", "--format", "json").stdout})
    group.add(path, "--verify")
    assert group.under('allow = ["MIT"]').verdicts == {"shop": "review"}
    assert group.under('allow = ["MIT"]\nunverified = "fail"').verdicts == {"shop": "unresolved"}


def test_no_stored_expression_is_compiled_again(group, monkeypatch):
    group.add(group.checkout("shop", {"zq-a@1.0.0": "MIT AND (ISC OR GPL-2.0-or-later)", "zq-b@1.0.0": "Zlib"}))
    monkeypatch.delattr(Vocabulary, "compile")
    verdicts = {each["name"]: each["verdict"] for each in group.under('allow = ["MIT", "ISC"]').report["packages"]}
    assert verdicts == {"zq-a": "allowed", "zq-b": "denied"}


def test_terms_past_the_shared_vocabulary_get_the_same_verdicts(group, monkeypatch):
    monkeypatch.setattr("licet.expressions.options.SHARED_TERMS", 4)
    chance = random.Random(1)
    names = write_projects(group, {"one": workspace(chance), "two": workspace(chance)})
    record(group, names, "checkouts")
    policies = [made_up_policy(chance) for _ in range(4)]
    with_few = [group.under(policy).report["packages"] for policy in policies]

    monkeypatch.setattr("licet.expressions.options.SHARED_TERMS", 2048)
    assert [group.under(policy).report["packages"] for policy in policies] == with_few
    for policy in policies:
        assert_as_checked(group, names, policy)


def test_parts_and_unclear_text_are_shown(group):
    group.add(*write_projects(group, {"shop": with_files()}))
    packages = {each["name"]: each for each in group.report().report["packages"]}
    assert (packages["zq-parts"]["own_expression"], packages["zq-parts"]["expression"]) == ("MIT", "MIT AND MPL-2.0")
    assert [part["path"] for part in packages["zq-parts"]["parts"]] == ["libzq/COPYING"]
    assert "village council" in packages["zq-odd"]["unclear"][0]["text"]
    for format in ("text", "html"):
        shown = group.run("report", "--format", format).stdout
        assert "bundles libzq under MPL-2.0 (libzq/COPYING:1)" in shown
        assert "village council" in shown
