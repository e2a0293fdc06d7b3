"""The one adapter to packageurl. Hosts are taken from packageurl here too, so that none is spelled out."""

import ast
import re

import pytest
from packageurl.contrib.url2purl import purl_router

from licet.ecosystems import source_for
from licet.ecosystems.common import public_hosts
from licet.ecosystems.common.context import ProjectContext
from licet.fs.files import Folder
from licet.model.packages import Lockfile
from licet.network.urls import host_of
from tests.support import REPOSITORY

PACKAGE = REPOSITORY / "src" / "licet"
WITH_PUBLIC_REGISTRY = ("npm", "cargo", "pypi", "golang", "maven", "gem")


@pytest.fixture
def source(bench):
    context = ProjectContext(Folder(str(bench.root)), Lockfile("lock", "test", ()))
    return lambda ecosystem: source_for(ecosystem, context)


def lookalikes(host):
    return [host.replace(".", "-", 1), f"{host}.example.test", f"{host}@example.test", f"example.test/{host}"]


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (node.module or "").partition(".")[0]


def test_no_other_module_imports_packageurl():
    paths = [path for path in PACKAGE.rglob("*.py") if "packageurl" in path.read_text(encoding="utf-8")]
    importers = [path for path in paths if "packageurl" in imported_packages(path)]
    assert importers == [PACKAGE / "ecosystems" / "common" / "public_hosts.py"]


def test_no_module_spells_out_a_public_host(source):
    hosts = [host_of(source(ecosystem).public_registry()) for ecosystem in WITH_PUBLIC_REGISTRY]
    hosts += [public_hosts.public_host(ecosystem) for ecosystem in WITH_PUBLIC_REGISTRY]
    assert all(hosts)
    for path in PACKAGE.rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        assert [host for host in hosts if f"//{host}" in text] == [], path


@pytest.mark.parametrize("ecosystem", WITH_PUBLIC_REGISTRY)
def test_a_public_registry_is_an_https_address_that_no_lookalike_passes_for(source, ecosystem):
    address = source(ecosystem).public_registry()
    assert address.startswith("https://")
    assert source(ecosystem).is_public(address)
    for lookalike in lookalikes(host_of(address)):
        assert not source(ecosystem).is_public(f"https://{lookalike}/")


def test_mavens_former_hosts_are_public(source):
    routes = [re.fullmatch(r"https\?://(?P<host>[\w.]+)/maven2/\.\*", route) for route in purl_router.route_map]
    hosts = [route["host"] for route in routes if route]
    assert hosts
    for host in hosts:
        assert source("maven").is_public(f"https://{host}/maven2")
        assert not any(source("maven").is_public(f"https://{other}/maven2") for other in lookalikes(host))


def test_pythons_former_host_is_public(source):
    name, _, top_level_domain = public_hosts.public_host("pypi").partition(".")
    host = f"{name}.python.{top_level_domain}"
    assert source("pypi").is_public(f"https://{host}/simple")
    assert not any(source("pypi").is_public(f"https://{other}/simple") for other in lookalikes(host))
