import json

import pytest

from licet.model.packages import Origin
from tests.support import Project
from tests.support.bench import APACHE, COMMIT, package
from tests.support.servers import git_host

ADDRESS = "https://git.example.test/acme/Zq.git"
COMPONENT = package("swift", "git.example.test/acme/Zq@1.0.0")
PINNED = COMPONENT._replace(origin=Origin("git", ADDRESS, COMMIT))
INSTALLED = "NOASSERTION (installed) -> Apache-2.0"
XCODE = "../home/Library/Developer/Xcode/DerivedData/App-abc/SourcePackages"


def check_out(bench, workspace=".build"):
    pin = {"checkoutState": {"revision": COMMIT, "version": "1.0.0"}}
    state = {"object": {"dependencies": [{"packageRef": {"location": ADDRESS}, "state": pin, "subpath": "Zq"}]}}
    bench.write({f"{workspace}/workspace-state.json": json.dumps(state), f"{workspace}/checkouts/Zq/LICENSE": APACHE})


@pytest.mark.parametrize("workspace", [".build", "SourcePackages", XCODE])
def test_a_checkout_of_the_locked_commit_concludes(bench, workspace):
    check_out(bench, workspace)
    assert bench.local(PINNED, lockfile="App.xcworkspace/xcshareddata/swiftpm/Package.resolved") == INSTALLED


def test_gits_own_record_outranks_the_workspaces(bench):
    check_out(bench)
    bench.write({".build/checkouts/Zq/.git/HEAD": "f" * 40 + "\n"})
    assert (bench.local(PINNED), bench.local(COMPONENT)) == (None, None)
    bench.write({".build/checkouts/Zq/.git/HEAD": COMMIT + "\n", ".build/workspace-state.json": "{}"})
    assert bench.local(PINNED) == INSTALLED


def test_an_sboms_component_is_found_by_repository_and_version(bench):
    check_out(bench)
    others = (COMPONENT._replace(version="1.1.0"), COMPONENT._replace(name="example.test/acme/Zq"))
    assert [bench.local(each) for each in (COMPONENT, *others)] == [INSTALLED, None, None]


def test_a_download_from_a_registry_concludes(bench):
    bench.write({".build/registry/downloads/acme/zq/1.0.0/LICENSE": APACHE})
    assert [bench.local(package("swift", f"acme.zq@{version}")) for version in ("1.0.0", "1.1.0")] == [INSTALLED, None]


def test_with_no_checkout_the_locked_commit_is_fetched_from_a_trusted_host(bench, tmp_path_factory):
    upstream = Project(tmp_path_factory.mktemp("upstream"))
    commit = upstream.commit({"LICENSE": APACHE})
    upstream.commit({"LICENSE": "All rights reserved."})
    with git_host(upstream.root.parent) as host:
        pinned = PINNED._replace(origin=Origin("git", f"http://{host}/project", commit))
        assert "LICET_TRUSTED_HOSTS" in bench.license(pinned)
        bench.set(LICET_TRUSTED_HOSTS=host)
        assert bench.license(pinned) == "NOASSERTION (registry) -> Apache-2.0"
