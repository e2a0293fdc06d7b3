import json

import pytest

from licet.model.packages import Origin
from licet.network.git_hosts import web_address
from tests.support import Project
from tests.support.bench import APACHE, cargo, npm, pypi
from tests.support.registry import crate_manifest, redirect
from tests.support.servers import git_host

FILES = {
    "LICENSE": APACHE,
    "package.json": json.dumps({"name": "zq", "version": "1.0.0", "license": "ISC"}),
    "crates/core/Cargo.toml": crate_manifest("zq@1.0.0", "Zlib"),
    "python/pyproject.toml": '[project]\nname = "zq"\nlicense = "MIT"\n',
    "legacy/setup.py": "raise SystemExit('never run')",
    "cfg/setup.cfg": "[metadata]\nname = zq\nlicense = 0BSD\n[other]\nlicense = MIT\n",
}


@pytest.fixture
def origin(bench, tmp_path_factory):
    """A commit on a trusted host, after which the packages were relicensed."""
    upstream = Project(tmp_path_factory.mktemp("upstream"))
    commit = upstream.commit(FILES)
    upstream.commit({"package.json": FILES["package.json"].replace("ISC", "GPL-3.0-only")})
    with git_host(upstream.root.parent) as host:
        bench.set(LICET_TRUSTED_HOSTS=host)
        yield Origin("git", f"http://{host}/project", commit)


def test_manifests_are_read_at_the_locked_commit_and_stored(bench, origin):
    python = (pypi("zq@1.0", origin=origin._replace(subdirectory=name)) for name in ("python", "cfg", "legacy"))
    packages = (npm("zq@1.0.0", origin=origin), cargo("zq@1.0.0", origin=origin), *python)
    expected = ["ISC ({})", "Zlib ({})", "MIT ({})", "0BSD ({})", "NOASSERTION ({}) -> Apache-2.0"]
    assert bench.licenses(*packages) == [each.format("registry") for each in expected]
    assert bench.licenses(*packages, offline=True) == [each.format("store") for each in expected]


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"revision": "f" * 40}, "could not fetch its locked commit"),
        ({"revision": "--upload-pack=x"}, "no full commit id"),
        ({"subdirectory": "../x"}, "outside its source"),
        ({"subdirectory": "crates"}, "hold no manifest"),
        ({"url": "ext::sh"}, "not an HTTP or HTTPS address"),
    ],
)
def test_what_cannot_be_read_is_unresolved(bench, origin, change, reason):
    assert reason in bench.license(npm("zq@1.0.0", origin=origin._replace(**change)))


def test_a_redirect_to_an_untrusted_host_is_not_followed(bench, origin, serve):
    host = serve()
    host.pages["/zq/info/refs"] = redirect(f"{origin.url}/info/refs?service=git-upload-pack")
    bench.set(LICET_TRUSTED_HOSTS=host.host)
    assert "over plain HTTP" in bench.license(npm("zq@1.0.0", origin=origin._replace(url=f"{host.url}/zq")))


@pytest.mark.parametrize(
    "url",
    [
        "git+https://git.example.test/a/b.git",
        "git+ssh://git@git.example.test/a/b.git",
        "ssh://git@git.example.test:2222/a/b.git",
        "ssh://git@git.example.test:a/b.git",
        "git@git.example.test:a/b.git",
        "git.example.test:a/b.git",
        "git://git.example.test/a/b.git",
    ],
)
def test_every_spelling_becomes_https(url):
    assert web_address(url) == "https://git.example.test/a/b.git"
