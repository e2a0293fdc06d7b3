import json

import pytest

from licet.ecosystems import source_for
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.public_hosts import public_host
from licet.fs.files import Folder
from licet.model.packages import Lockfile, Origin
from tests.support.bench import cargo, npm, pypi
from tests.support.registry import tarball


@pytest.mark.parametrize("plain", [False, True])
def test_the_locked_version_is_asked_for_not_the_latest(bench, serve, plain):
    registry = serve(plain=plain)
    bench.set(**registry.environment())
    for version, license in (("1.0.0", "ISC"), ("2.0.0", "MIT")):
        registry.add_npm(f"@zq/web@{version}", license)
        registry.add_crate(f"zq-rs@{version}", license)
        registry.add_wheel(f"zq-py@{version}", license)
    assert bench.licenses(npm("@zq/web@1.0.0"), cargo("zq-rs@1.0.0"), pypi("zq-py@1.0.0")) == ["ISC (registry)"] * 3
    missing = bench.licenses(npm("@zq/web@3.0.0"), cargo("zq-rs@3.0.0"), pypi("zq-py@3.0.0"))
    assert all("does not have" in reason for reason in missing), missing


@pytest.mark.parametrize("name", ["..", "../../secret", "a?b#c", "//other.example.test/x", "http://other.example.test"])
def test_a_name_cannot_lead_elsewhere(bench, public, name):
    found = bench.licenses(npm(f"{name}@1.0.0"), cargo(f"{name}@1.0.0"), pypi(f"{name}@1.0.0"))
    assert all(reason.startswith("unresolved") for reason in found)
    assert all(path.split("/")[1] in ("npm", "cargo", "crates", "pypi", "simple") for path in public.asked)


def test_no_request_is_made_offline_or_for_unchanged_packages(bench, public):
    public.add_npm("zq@1.0.0", "ISC")
    assert "offline" in bench.license(npm("zq@1.0.0"), offline=True)
    assert "unchanged" in bench.license(npm("zq@1.0.0"), remote=False)
    assert public.asked == []


def test_an_archive_on_a_trusted_host(bench, serve):
    host = serve()
    host.pages["/zq.tgz"] = tarball({"zq-main/package.json": json.dumps({"version": "1.0.0", "license": "ISC"})})
    archive = npm("zq@1.0.0", origin=Origin("archive", f"{host.url}/zq.tgz"))
    assert "LICET_TRUSTED_HOSTS" in bench.license(archive)
    bench.set(LICET_TRUSTED_HOSTS=host.host)
    assert bench.license(archive) == "ISC (registry)"


def ecosystem(bench, name):
    return source_for(name, ProjectContext(Folder(str(bench.root)), Lockfile("lock", "test", ())))


def test_the_public_addresses_as_strings(bench):
    from packageurl.contrib.purl2url import get_download_url, get_repo_url

    addresses = {name: ecosystem(bench, name).registry_address(None) for name in ("npm", "cargo", "pypi")}
    assert addresses == {
        "npm": get_download_url("pkg:npm/a@1").removesuffix("a/-/a-1.tgz"),
        "cargo": get_repo_url("pkg:cargo/a").replace("//", "//index.").removesuffix("crates/a"),
        "pypi": get_repo_url("pkg:pypi/a").replace("project/a", "simple"),
    }


def test_only_the_public_host_and_yarns_alias_are_public(bench):
    from packageurl.contrib.url2purl import purl_router

    [alias] = [route[9:-3] for route in purl_router.route_map if "registry.yarn" in route]
    host = public_host("npm", downloads=True)
    is_public = ecosystem(bench, "npm").is_public
    assert all(is_public(url) for url in (f"https://{host}", f"http://{host}/", f"https://{alias}"))
    lookalikes = (f"{host}.example.test", f"{alias}.example.test", f"{host}@example.test", f"example.test/{host}")
    assert not any(is_public(f"https://{lookalike}") for lookalike in lookalikes)


def test_a_lockfiles_public_address_stands_for_the_configured_registry(bench, public, serve):
    mirror = serve()
    mirror.add_npm("zq@1.0.0", "ISC")
    public.add_npm("zq@1.0.0", "MIT")
    locked = npm("zq@1.0.0", index=f"https://{public_host('npm', downloads=True)}")
    assert bench.license(locked) == "MIT (registry)"
    bench.write_home({".npmrc": f"registry={mirror.url}/npm/\n"})
    assert bench.license(locked) == "ISC (registry)"
