import gzip
import os

import pytest

from licet.ecosystems import source_for
from licet.ecosystems.common.context import ProjectContext
from licet.fs.files import Folder
from licet.model.diagnostics import Location
from licet.model.packages import Lockfile, Origin
from licet.network.urls import basic
from tests.support.bench import APACHE, COMMIT, package
from tests.support.registry import Reply, tarball

ZQ = package("gem", "zq-2fa@1.0.0")
FROM_GIT = ZQ._replace(origin=Origin("git", "https://git.example.test/tools.git", COMMIT))
BUNDLE = "vendor/bundle/ruby/3.3.0"
ARCHIVE = "/gems/zq-2fa-1.0.0.gem"


def gemspec(licenses='s.licenses = ["MIT".freeze]', version="1.0.0"):
    lines = ['s.name = "zq-2fa".freeze', f's.version = "{version}".freeze', licenses]
    return "Gem::Specification.new do |s|\n  " + "\n  ".join(lines) + "\nend\n"


def gem(licenses="\n- MIT", version="1.0.0", files=None, first=None):
    metadata = (
        f"--- !ruby/object:Gem::Specification\nname: zq-2fa\nversion: !ruby/object:Gem::Version\n  version: {version}\n"
        f"description: |-\n  licenses:\n  - Zlib\nfiles:\n- a.rb\nlicenses:{licenses}\nmetadata: {{}}\n"
    )
    members = {"metadata.gz": gzip.compress(metadata.encode()), "data.tar.gz": tarball(files or {"a.rb": ""})}
    return gzip.decompress(tarball((first or {}) | members))


@pytest.fixture
def server(bench, serve):
    """In the place of the public one."""
    server = serve()
    server.pages[ARCHIVE] = gem()
    bench.set(LICET_GEM_REGISTRY=server.url)
    return server


@pytest.mark.parametrize("file", ["zq-2fa-1.0.0", "zq-2fa-1.0.0-x86_64-linux", "default/zq-2fa-1.0.0"])
def test_an_installed_specification_is_read_with_its_line(bench, file):
    path = f"{BUNDLE}/specifications/{file}.gemspec"
    bench.write({path: gemspec('s.licenses = ["Ruby".freeze, "BSD-2-Clause".freeze]')})
    assert bench.local(ZQ) == "Ruby AND BSD-2-Clause (installed)"
    assert bench.resolve(ZQ, offline=True)[0].declared.location == Location(path, 4)


def test_only_the_locked_version_from_its_own_kind_of_source_counts(bench):
    bench.write({f"{BUNDLE}/specifications/zq-2fa-1.0.0.gemspec": gemspec()})
    assert bench.local(FROM_GIT) is None
    bench.write({f"{BUNDLE}/specifications/zq-2fa-1.0.0.gemspec": gemspec(version="1.0.1")})
    assert bench.local(ZQ) is None


def test_installed_files_conclude_where_no_license_is_stated(bench):
    bench.write_home({"g/specifications/zq-2fa-1.0.0.gemspec": gemspec(""), "g/gems/zq-2fa-1.0.0/LICENSE": APACHE})
    bench.set(GEM_HOME=bench.home / "g")
    assert bench.local(ZQ) == "NOASSERTION (installed) -> Apache-2.0"


def test_only_the_user_can_name_a_bundle_outside_the_repository(bench):
    bench.write_home({"b/ruby/3.3.0/specifications/zq-2fa-1.0.0.gemspec": gemspec()})
    config = {".bundle/config": f'---\nBUNDLE_PATH: "{bench.home / "b"}"\n'}
    bench.write(config)
    assert bench.local(ZQ) is None
    bench.write_home(config)
    assert bench.local(ZQ) == "MIT (installed)"


@pytest.mark.parametrize(
    ("code", "expression"),
    [
        ("s.license = 'MIT' # not \"GPL\"", "MIT"),
        ("s.licenses = %w[MIT ISC]", "MIT AND ISC"),
        ("s.licenses = [\n 'MIT',\n 'ISC',\n ]", "MIT AND ISC"),
        ("s.summary = 'set s.license = nil'\n s.license = 'MIT'", "MIT"),
        ("# s.license = 'MIT'", "NOASSERTION"),
        ("s.license = 'MIT' + suffix", "NOASSERTION"),
        ('s.license = "MIT#{suffix}"', "NOASSERTION"),
        ("s.license = 'MIT' if free", "NOASSERTION"),
        ("s.license = 'MIT'\n ENV['A'] and s.license = 'GPL-3.0-only'", "NOASSERTION"),
        ("s.licenses = ['MIT']\n s.licenses << 'GPL-3.0-only'", "NOASSERTION"),
    ],
)
def test_a_checkouts_gemspec_counts_only_where_it_is_literal(bench, code, expression):
    checkout = f"{BUNDLE}/bundler/gems/tools-{COMMIT[:12]}"
    other = gemspec("s.license = 'Zlib'").replace("zq-2fa", "tools")
    bench.write({f"{checkout}/tools.gemspec": other, f"{checkout}/gems/zq/zq-2fa.gemspec": gemspec(code)})
    assert bench.local(FROM_GIT) == f"{expression} (installed)"


def test_a_cached_archive_needs_no_server(bench):
    bench.write({"vendor/cache/zq-2fa-1.0.0.gem": gem(" []", files={"LICENSE": APACHE})})
    assert bench.local(ZQ) == "NOASSERTION (installed) -> Apache-2.0"


@pytest.mark.parametrize(
    ("archive", "expected"),
    [
        (gem("\n- MIT\n- 'Apache License 2.0'"), "MIT AND Apache-2.0 (registry)"),
        (gem(first={"signature": os.urandom(100_000)}), "MIT (registry)"),
        (gem("\n- Apache", files={"LICENSE": APACHE}), "LicenseRef-vague-Apache (registry) -> Apache-2.0"),
        (gem(version="1.0.1"), "another gem or version"),
        (gem(" *missing"), "damaged"),
        (gem(" " + "[" * 5000), "damaged"),
        (gem("\n- MIT\n" + " " * 17_000_000), "too large"),
        (b"<html>", "damaged"),
    ],
    ids=range(8),
)
def test_the_servers_archive_is_read(bench, server, archive, expected):
    server.pages[ARCHIVE] = archive
    assert expected in bench.license(ZQ)


def test_the_api_tells_of_a_gem_that_is_only_built_for_platforms(bench, server):
    release = {"version": "1.0.0", "platform": "java", "licenses": None}
    server.pages |= {ARCHIVE: Reply(403), "/api/v2/rubygems/zq-2fa/versions/1.0.0.json": release}
    server.pages["/gems/zq-2fa-1.0.0-java.gem"] = gem(files={"LICENSE": APACHE})
    assert bench.license(ZQ) == "NOASSERTION (registry) -> Apache-2.0"


def test_a_private_remote_is_asked_only_once_the_user_has_a_login_for_it(bench, server, serve):
    private = serve(authorization=basic("me", "s3cret"))
    private.pages[ARCHIVE] = gem("\n- ISC")
    locked = ZQ._replace(origin=Origin(url=private.url))
    config = {".bundle/config": f'BUNDLE_{private.url.upper().replace(".", "__")}/: "me:s3cret"\n'}
    bench.write(config)
    assert "LICET_TRUSTED_HOSTS" in bench.license(locked)
    assert private.asked == []
    bench.write_home(config)
    assert bench.license(locked) == "ISC (registry)"
    assert server.asked == []


def test_a_mirror_gets_no_login_of_the_remote_that_it_stands_for(bench, server):
    bench.write_home({".bundle/config": f'BUNDLE_MIRROR__HTTPS://GEMS__EXAMPLE__TEST/: "{server.url}"\n'})
    bench.set(BUNDLE_GEMS__EXAMPLE__TEST="me:s3cret")
    assert bench.license(ZQ._replace(origin=Origin(url="https://gems.example.test"))) == "MIT (registry)"
    assert "Authorization" not in server.requests[0].headers


def test_the_public_server_is_packageurls(bench):
    from packageurl.contrib.purl2url import get_download_url

    source = source_for("gem", ProjectContext(Folder(str(bench.root)), Lockfile("Gemfile.lock", "bundler", ())))
    assert f"{source.registry_address(None)}downloads/zq-1.0.gem" == get_download_url("pkg:gem/zq@1.0")
