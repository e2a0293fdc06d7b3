import copy
import json
from itertools import pairwise

import pytest

from licet.ecosystems.nuget.versions import normalized, version_key
from licet.lockfiles import read_lockfile
from licet.lockfiles.selection import Selection
from licet.model.shipping import Platform, Targets
from tests.lockfiles.reading import Files, as_bytes, problems, read, required_at, routes, scopes
from tests.lockfiles.samples import SAMPLES

NUGET = SAMPLES["nuget"]
ASSETS = {
    "version": 3,
    "targets": {
        "net8.0": {
            "Zq.Core/1.0.0": {"type": "package", "dependencies": {"Zq.Util": "1.0.0"}},
            "Zq.Gen/1.0.0": {"type": "package"},
            "Zq.Util/2.0.0": {"type": "package"},
            "Shop.Data/1.0.0": {"type": "project"},
        }
    },
    "libraries": {"Zq.Core/1.0.0": {"sha512": "c=="}},
    "project": {
        "frameworks": {
            "net8.0": {"dependencies": {"Zq.Core": {}, "Zq.Gen": {"suppressParent": "All", "include": "Analyzers"}}}
        }
    },
}
RESTORED = {"Zq.Core@1.0.0": "runtime", "Zq.Gen@1.0.0": "build", "Zq.Util@2.0.0": "runtime"}


def test_the_lockfile():
    lockfile = read(NUGET)
    assert routes(lockfile) == {
        "Zq.Core@1.0.0": "runtime direct",
        "Zq.Gen@1.0.0": "build direct",
        "Zq.Util@2.0.0": "runtime Zq.Core@1.0.0",
        "Zq.Draw@1.0.0": "runtime direct",
        "Zq.Win@1.0.0": "runtime Zq.Core@1.0.0 Zq.Util@2.0.0",
    }
    assert (lockfile.project, lockfile.own_license.claims[0].text, lockfile.diagnostics) == ("Shop", "MIT", ())
    assert 'Include="Zq.Core"' in required_at(NUGET, "Zq.Util@2.0.0")[1]


def test_version_3_has_its_targets_at_the_top():
    frameworks = NUGET["packages.lock.json"]["dependencies"]
    lock = {"version": 3} | {name: {"framework": name, "dependencies": each} for name, each in frameworks.items()}
    assert routes(read(NUGET | {"packages.lock.json": lock})) == routes(read(NUGET))


def test_all_that_a_test_project_needs_is_dev():
    lock = copy.deepcopy(NUGET["packages.lock.json"])
    lock["dependencies"]["net8.0"]["Microsoft.NET.Test.Sdk"] = {"type": "Direct", "resolved": "18.0.0"}
    assert set(scopes(read(NUGET | {"packages.lock.json": lock})).values()) == {"dev"}
    lock["dependencies"]["net8.0"]["Microsoft.NET.Test.Sdk"]["type"] = "Transitive"
    assert "dev" not in scopes(read(NUGET | {"packages.lock.json": lock})).values()


def test_ships_rules_out_what_only_another_runtime_has():
    selection = Selection(targets=Targets(platforms=(Platform("linux", "x64"),)))
    lockfile = read_lockfile(Files(NUGET), "packages.lock.json", selection)
    assert [package.name for package in lockfile.packages if package.not_shipped] == ["Zq.Win"]


def test_a_reference_that_is_not_locked_is_reported():
    project_file = NUGET["Shop.csproj"].replace('"Zq.Core"', '"Zq.Added"')
    assert problems(read(NUGET | {"Shop.csproj": project_file})) == [("warning", "outdated-lockfile", "Shop.csproj:6")]


@pytest.mark.parametrize("ignored", ["obj/", ""])
def test_a_restored_project_is_judged_once(project, ignored):
    project.write({"Shop.csproj": as_bytes(NUGET["Shop.csproj"]), ".gitignore": ignored})
    project.git("init")
    assert "dotnet restore" in project.licet("check", "--offline").stderr
    project.write({"obj/project.assets.json": json.dumps(ASSETS, indent=2)})
    packages = project.check().report["packages"]
    assert sorted((f"{each['name']}@{each['version']}", each["scope"]) for each in packages) == sorted(RESTORED.items())
    [util] = [each for each in packages if each["name"] == "Zq.Util"]
    assert util["location"] == {"path": "Shop.csproj", "line": 6}


@pytest.mark.parametrize("arguments", [(), ("obj/project.assets.json",)])
def test_an_assets_file_alone(project, arguments):
    project.write({"obj/project.assets.json": json.dumps(ASSETS, indent=2)})
    assert {label: each["scope"] for label, each in project.check(*arguments).packages.items()} == RESTORED


def test_versions():
    assert list(map(normalized, ["1.02.0.0-RC+5", "1", "1.0.0.1"])) == ["1.2.0-rc", "1.0.0", "1.0.0.1"]
    ordered = ["1.0.0-alpha", "1.0.0-RC.2", "1.0.0-rc.10", "1.0", "1.0.0.1", "1.10.0"]
    assert all(version_key(lower) < version_key(higher) for lower, higher in pairwise(ordered))
    assert version_key("latest") is None
