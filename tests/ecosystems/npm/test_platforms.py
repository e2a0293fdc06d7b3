import pytest

from licet.ecosystems.npm import platforms
from licet.lockfiles import read_lockfile
from licet.lockfiles.selection import Selection
from licet.model.shipping import Platform, Targets
from tests.lockfiles.reading import Files, lockfile_in


def targets(*names):
    return Targets(tuple(Platform(*name.split("-")) for name in names))


@pytest.mark.parametrize(
    ("record", "yarn", "text", "fits", "does_not"),
    [
        ({"os": ["win32"], "cpu": "ia32"}, "os=win32 & cpu=ia32", "win32-ia32", "windows-x86", "windows-x64"),
        ({"os": ["!win32"]}, "!os=win32", "not win32", "linux-x64", "windows-x64"),
        ({"os": ["linux", "darwin"]}, "(os=linux | os=darwin)", "linux or darwin", "darwin-x64", "freebsd-x64"),
        ({"os": ["linux"], "libc": ["musl"]}, "os=linux & libc=musl", "linux-musl", "linux-x64", "linux-x64-glibc"),
        ({"cpu": "none"}, "cpu=none", "other", "wasi-wasm32", "linux-x64"),
    ],
)
def test_the_fields_and_yarns_conditions(record, yarn, text, fits, does_not):
    for built, ships in ((targets(), True), (targets(fits, does_not), True), (targets(does_not), False)):
        condition = platforms.condition_of(record, built)
        assert (condition.text, condition.ships) == (f"it is only for {text}", ships)
        assert platforms.yarn_condition(yarn, built) == condition


@pytest.mark.parametrize("conditions", ["", "(!os=aix | !os=linux)", "(os=aix | cpu=x64)", "moon=full"])
def test_what_cannot_be_decided_is_no_condition(conditions):
    assert platforms.yarn_condition(conditions, targets("linux-x64")) is None


def projects(is_optional):
    section = "optionalDependencies" if is_optional else "dependencies"
    flag = str(is_optional).lower()
    a = {"version": "1.0.0", "os": ["aix"], "optional": is_optional, "dependencies": {"b": "1"}}
    records = {"": {section: {"a": "1"}}, "node_modules/a": a, "node_modules/b": {"version": "1.0.0"}}
    yield {"package-lock.json": {"lockfileVersion": 3, "packages": records}}
    yield {
        "pnpm-lock.yaml": f"""
            lockfileVersion: '6.0'
            {section}:
              a: {{version: 1.0.0}}
            packages:
              /a@1.0.0: {{resolution: {{integrity: x}}, os: [aix], optional: {flag}, dependencies: {{b: 1.0.0}}}}
              /b@1.0.0: {{resolution: {{integrity: x}}}}
        """
    }
    yield {
        "yarn.lock": f"""
            __metadata: {{version: 8}}
            a@npm:1: {{resolution: "a@npm:1.0.0", conditions: os=aix, dependencies: {{b: "npm:1"}}}}
            b@npm:1: {{resolution: "b@npm:1.0.0"}}
            shop@workspace:.:
              resolution: "shop@workspace:."
              dependencies: {{a: "npm:1"}}
              dependenciesMeta: {{a: {{optional: {flag}}}}}
        """
    }
    packages = {"a": ["a@1.0.0", "", {"os": "aix", "dependencies": {"b": "1"}}], "b": ["b@1.0.0", "", {}]}
    yield {"bun.lock": {"lockfileVersion": 1, "workspaces": {"": {section: {"a": "1"}}}, "packages": packages}}


@pytest.mark.parametrize(("is_optional", "reason"), [(True, "it is only for aix"), (False, None)])
def test_only_an_optional_package_is_left_out_with_what_it_needs(is_optional, reason):
    for files in projects(is_optional):
        lockfile = read_lockfile(Files(files), lockfile_in(files), Selection(targets=targets("linux-x64")))
        assert [(each.not_shipped, each.other_platform) for each in lockfile.packages] == [(reason, reason)] * 2, files
