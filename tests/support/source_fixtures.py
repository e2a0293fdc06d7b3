"""Fixtures for tests that resolve packages: a bench, loopback registries and a certificate authority."""

import os
import ssl
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
import trustme

from tests.support.bench import Bench
from tests.support.registry import Registry

# The machine's own package managers, proxies and caches, which a test must not see.
INHERITED = ("NPM_", "PNPM_", "YARN_", "BUN_", "CARGO_", "PIP_", "PIPENV_", "UV_", "PDM_", "XDG_", "WORKON_", "NETRC")
INHERITED += ("GO", "MAVEN_", "M2_", "GRADLE_", "GEM_", "BUNDLE_", "CONAN_", "CP_", "NUGET", "PIXI_", "RATTLER_")


@pytest.fixture
def bench(project, monkeypatch):
    for name in [name for name in os.environ if name.upper().startswith(INHERITED) or name.upper().endswith("_PROXY")]:
        monkeypatch.delenv(name)
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(project.home))
    monkeypatch.setenv("npm_config_globalconfig", os.devnull)
    return Bench(project, monkeypatch)


@pytest.fixture
def serve():
    """Starts another registry."""
    with ExitStack() as stack:
        yield lambda **options: stack.enter_context(Registry(**options))


@pytest.fixture
def registry(serve):
    """An empty registry on loopback."""
    return serve()


@pytest.fixture
def public(bench, serve):
    """A registry in the place of the public ones."""
    registry = serve()
    bench.set(**registry.environment())
    return registry


@pytest.fixture(scope="session")
def authority(tmp_path_factory):
    """A certificate authority's file, and a server's TLS context with its certificate for loopback."""
    ca, server = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    ca.issue_cert("127.0.0.1").configure_cert(server)
    file = tmp_path_factory.mktemp("authority") / "ca.pem"
    ca.cert_pem.write_to_path(file)
    return SimpleNamespace(file=file, server=server)
