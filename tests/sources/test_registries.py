import json
import os

import pytest

from licet.files import Folder
from licet.model import Lockfile, Origin
from licet.sources.ecosystem import load
from licet.sources.site import Site
from licet.sources.urls import public_host
from tests.sources.bench import cargo, node_module, npm, pypi
from tests.support.registry import Reply, core_metadata, crate, tarball, wheel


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


def test_a_reply_about_another_version_is_not_believed(bench, public):
    public.add_npm("zq@1.0.0", "ISC")
    public.pages["/npm/zq/1.0.0"] = {"name": "zq", "version": "2.0.0", "license": "MIT"}
    public.pages["/crates/zq-rs/1.0.0/download"] = crate("zq-rs@2.0.0", "MIT")
    assert bench.license(npm("zq@1.0.0")) == "ISC (registry)"
    assert "no manifest of the locked version" in bench.license(cargo("zq-rs@1.0.0"))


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


def test_a_bundled_package_is_read_from_the_one_that_carries_it(bench, public):
    public.add_npm("outer@1.0.0", "MIT", node_module("inner@2.0.0", "Zlib"))
    inner = npm("inner@2.0.0", origin=Origin("bundled"), installed_at=("node_modules/outer/node_modules/inner",))
    assert bench.licenses(npm("outer@1.0.0", "MIT"), inner)[1] == "Zlib (registry)"
    assert not any("inner" in path for path in public.asked)


def test_cargos_download_template(bench, public):
    checksum = public.add_crate("zq-rs@1.0.0", "ISC")
    public.pages["/cargo/config.json"] = {"dl": public.url + "/x/{prefix}/{crate}-{version}/{sha256-checksum}"}
    public.pages[f"/x/zq/-r/zq-rs-1.0.0/{checksum}"] = public.pages["/crates/zq-rs/1.0.0/download"]
    assert bench.license(cargo("zq-rs@1.0.0")) == "ISC (registry)"


def test_a_crate_is_read_only_as_far_as_its_manifest(bench, public):
    body = crate("zq-rs@1.0.0", "ISC", {"src/data.bin": os.urandom(2**21)})
    public.pages["/crates/zq-rs/1.0.0/download"] = Reply(body=body[: 2**18], length=len(body))
    assert bench.license(cargo("zq-rs@1.0.0")) == "ISC (registry)"


def test_a_crate_that_the_server_calls_gzip_encoded(bench, public):
    body = crate("zq-rs@1.0.0", "ISC")
    public.pages["/crates/zq-rs/1.0.0/download"] = Reply(body=body, headers=(("Content-Encoding", "gzip"),))
    assert bench.license(cargo("zq-rs@1.0.0")) == "ISC (registry)"


def test_a_git_index_is_not_guessed_at(bench, public):
    assert "git index" in bench.license(cargo("zq-rs@1.0.0", index="https://git.example.test/index"))
    assert public.asked == []


def test_a_simple_index_in_json(bench, public):
    file = {"filename": "zq-1.0-py3-none-any.whl", "url": "/w/zq.whl?sig=secret", "core-metadata": {"sha256": "0"}}
    public.pages |= {"/simple/zq": {"files": [file]}, "/w/zq.whl.metadata": core_metadata("zq@1.0", "ISC")}
    [found] = bench.resolve(pypi("zq@1.0.0"))
    assert (found.declared.claims[0].text, found.declared.url) == ("ISC", f"{public.url}/w/zq.whl.metadata")


def test_a_promised_metadata_file_that_is_missing(bench, public):
    public.add_file("zq", "zq-1.0-py3-none-any.whl", wheel("zq@1.0", "ISC"), "gone")
    del public.pages["/files/zq-1.0-py3-none-any.whl.metadata"]
    assert bench.license(pypi("zq@1.0")) == "ISC (registry)"


def test_an_sdist(bench, public):
    for version, license in (("1.0", "ISC"), ("1.0.1", "MIT")):
        files = {f"Zq-Lib-{version}/PKG-INFO": core_metadata(f"Zq-Lib@{version}", [f"License: {license}"])}
        public.add_file("zq-lib", f"Zq-Lib-{version}.tar.gz", tarball(files))
    assert bench.license(pypi("zq-lib@1.0")) == "ISC (registry)"


def test_an_archive_on_a_trusted_host(bench, serve):
    host = serve()
    host.pages["/zq.tgz"] = tarball({"zq-main/package.json": json.dumps({"version": "1.0.0", "license": "ISC"})})
    archive = npm("zq@1.0.0", origin=Origin("archive", f"{host.url}/zq.tgz"))
    assert "LICET_TRUSTED_HOSTS" in bench.license(archive)
    bench.set(LICET_TRUSTED_HOSTS=host.host)
    assert bench.license(archive) == "ISC (registry)"


def ecosystem(bench, name):
    return load(name, Site(Folder(str(bench.root)), Lockfile("lock", "test", ())))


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


def test_a_releases_json_need_not_repeat_its_version(bench, public):
    public.pages["/pypi/zq/1.0/json"] = {"info": {"license_expression": "ISC"}}
    assert bench.license(pypi("zq@1.0")) == "ISC (registry)"
