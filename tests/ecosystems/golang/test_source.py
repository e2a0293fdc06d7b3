import subprocess

import pytest

from licet.ecosystems import source_for
from licet.ecosystems.common.context import ProjectContext
from licet.fs.files import Folder
from licet.fs.git import Commit
from licet.model.packages import Lockfile
from licet.network.urls import basic
from tests.support import tool
from tests.support.bench import APACHE, package
from tests.support.registry import Reply, zipped

NAME = "code.example.test/Acme/zq"
ESCAPED = "code.example.test/!acme/zq"
ZQ = package("golang", f"{NAME}@v1.0.0", checksum="h1:locked=")
FILES = {"LICENSE": APACHE}
TAGGED = "SPDX-License-Identifier: GPL-3.0-only\n"
INSTALLED, FETCHED = (f"NOASSERTION ({source}) -> Apache-2.0" for source in ("installed", "registry"))
CACHE = "go/pkg/mod"


def module(name=NAME, version="v1.0.0", files=FILES):
    """A proxy's files for one version."""
    manifest = f"module {name}\n\ngo 1.20\n"
    inside = {"go.mod": manifest, "zq.go": "package zq\n"} | files
    stem = f"{name.replace('A', '!a')}/@v/{version}"
    archive = zipped({f"{name}@{version}/{path}": text for path, text in inside.items()})
    return {f"{stem}.zip": archive, f"{stem}.mod": manifest, f"{stem}.info": f'{{"Version": "{version}"}}'}


def below(folder, files):
    return {f"{folder}/{path}": content for path, content in files.items()}


@pytest.fixture
def proxy(bench, serve):
    """In the place of the public one."""
    server = serve()
    server.pages |= below("", module())
    bench.set(LICET_GOLANG_REGISTRY=server.url)
    return server


@pytest.mark.parametrize(
    ("listing", "expected"),
    [
        (f"# {NAME} v1.0.0\n## explicit\n{NAME}/sub\n", INSTALLED),
        (f"# {NAME} v0.9.0\n{NAME}\n", None),
        (f"# {NAME} v1.0.0 => ./fork\n{NAME}\n", None),
        (f"# {NAME} v1.0.0 => code.example.test/fork v1.0.0\n{NAME}\n", None),
        ("", None),
    ],
)
def test_vendor_counts_only_for_the_locked_module(bench, listing, expected):
    bench.write({"vendor/modules.txt": listing} | below(f"vendor/{NAME}", FILES))
    assert bench.local(ZQ) == expected


def test_vendor_may_have_left_out_a_license_file_unless_the_root_is_imported(bench):
    bench.write({"vendor/modules.txt": f"# {NAME} v1.0.0\n{NAME}/sub\n", f"vendor/{NAME}/sub/a.go": ""})
    assert bench.local(ZQ) is None
    bench.write({"vendor/modules.txt": f"# {NAME} v1.0.0\n{NAME}\n"})
    assert bench.local(ZQ) == "NOASSERTION (installed)"


def test_a_base_commit_is_read_from_its_own_vendor_folder(bench):
    base = bench.project.commit({"vendor/modules.txt": f"# {NAME} v1.0.0\n{NAME}\n"} | below(f"vendor/{NAME}", FILES))
    bench.write({"vendor/modules.txt": f"# {NAME} v1.1.0\n{NAME}\n", f"vendor/{NAME}/LICENSE": TAGGED})
    assert bench.local(ZQ, revision=Commit(str(bench.root), base)) == INSTALLED


def test_a_link_out_of_vendor_is_not_followed(bench):
    bench.write_home(below("secret", FILES))
    bench.write({"vendor/modules.txt": f"# {NAME} v1.0.0\n{NAME}\n", "vendor/code.example.test/Acme/other": ""})
    (bench.root / "vendor" / NAME).symlink_to(bench.home / "secret")
    assert bench.local(ZQ) is None


@pytest.mark.parametrize(
    ("marks", "expected"),
    [({"ziphash": "h1:locked=\n"}, INSTALLED), ({"ziphash": "h1:other="}, None), ({"partial": ""}, None)],
)
def test_the_module_cache_must_hold_the_locked_files_whole(bench, marks, expected):
    bench.write_home(below(f"{CACHE}/{ESCAPED}@v1.0.0", FILES))
    bench.write_home({f"{CACHE}/cache/download/{ESCAPED}/@v/v1.0.0.{end}": text for end, text in marks.items()})
    assert bench.local(ZQ) == expected


def test_the_go_env_file_moves_the_cache_and_its_archives_count(bench):
    bench.write_home(below("work/pkg/mod/cache/download", module()) | {"env": f"GOPATH={bench.home / 'work'}\n"})
    assert bench.local(ZQ) is None
    bench.set(GOENV=bench.home / "env")
    assert bench.local(ZQ) == INSTALLED


def test_a_file_proxy_needs_no_network(bench):
    bench.write_home(below("proxy", module()))
    bench.set(GOPROXY=(bench.home / "proxy").as_uri())
    assert bench.local(ZQ) == INSTALLED


def test_the_proxys_archive_concludes_and_is_stored(bench, proxy):
    assert bench.license(ZQ) == FETCHED
    assert bench.license(ZQ) == "NOASSERTION (store) -> Apache-2.0"
    assert proxy.asked == [f"/{ESCAPED}/@v/v1.0.0.zip"]


def test_an_archive_of_another_version_is_refused(bench, proxy):
    proxy.pages[f"/{ESCAPED}/@v/v1.0.0.zip"] = module(version="v1.1.0")[f"{ESCAPED}/@v/v1.1.0.zip"]
    assert "does not hold the locked version" in bench.license(ZQ)


@pytest.mark.parametrize(
    ("status", "separator", "goes_on"), [(404, ",", True), (410, ",", True), (403, ",", False), (403, "|", True)]
)
def test_goproxy_says_when_the_next_proxy_is_asked(bench, proxy, serve, status, separator, goes_on):
    first = serve()
    first.pages[f"/{ESCAPED}/@v/v1.0.0.zip"] = Reply(status)
    bench.set(GOPROXY=f"{first.url}{separator}{proxy.url},direct")
    assert (bench.license(ZQ) == FETCHED, bool(proxy.asked)) == (goes_on, goes_on)


@pytest.mark.parametrize(
    "settings",
    [
        {"GOPRIVATE": "other.example.test,*.example.test/Acme/"},
        {"GONOPROXY": "code.example.test"},
        {"GOPRIVATE": "code.example.test", "GONOPROXY": "none"},
        {"GOPROXY": "off"},
        {"GOPROXY": "direct"},
    ],
)
def test_the_public_proxy_is_not_asked_against_the_settings(bench, proxy, settings):
    bench.set(**settings)
    assert "leaves no proxy to ask; run `go mod download`" in bench.license(ZQ)
    assert proxy.asked == []


def test_a_private_pattern_matches_whole_elements(bench, proxy):
    bench.set(GOPRIVATE=f"code.example.test/Ac,{NAME}/more")
    assert bench.license(ZQ) == FETCHED


def test_a_private_proxy_gets_its_login_from_netrc(bench, serve):
    private = serve(authorization=basic("me", "s3cret"))
    private.pages |= below("", module())
    bench.write_home({".netrc": "machine 127.0.0.1 login me password s3cret\n"})
    bench.set(GOPROXY=private.url, GOPRIVATE="code.example.test", GONOPROXY="none")
    assert bench.license(ZQ) == FETCHED


def test_an_env_file_in_the_repository_makes_no_host_trusted(bench, serve):
    other = serve()
    bench.write({"go.env": f"GOPROXY={other.url}\n"})
    bench.set(GOENV=bench.root / "go.env")
    assert "LICET_TRUSTED_HOSTS" in bench.license(ZQ)
    assert other.asked == []


@pytest.mark.parametrize("label", ["code.example.test/../zq@v1.0.0", "internal/zq@v1.0.0", f"{NAME}@../../x"])
def test_what_is_no_module_is_not_looked_up(bench, proxy, label):
    assert "not that of a published Go module" in bench.license(package("golang", label))
    assert proxy.asked == []


def test_the_public_proxy_is_packageurls(bench):
    from packageurl.contrib.purl2url import get_download_url

    golang = source_for("golang", ProjectContext(Folder(str(bench.root)), Lockfile("go.mod", "go", ())))
    assert f"{golang.registry_address(None)}a.test/b/@v/v1.0.0.zip" == get_download_url("pkg:golang/a.test/b@v1.0.0")


def test_a_project_made_with_go_resolves_from_the_proxy_the_cache_and_vendor(project, serve):
    server, fork, old = serve(), "code.example.test/fork", "code.example.test/old"
    server.pages |= below("", module() | module(old) | module(fork, "v1.2.0", {"LICENSE": TAGGED}))
    project.write(
        {
            "go.mod": f"module shop\n\ngo 1.20\n\nrequire (\n{NAME} v1.0.0\n{old} v1.0.0\n)\n"
            f"replace {old} => {fork} v1.2.0\n",
            "main.go": f'package main\n\nimport (\n_ "{NAME}"\n_ "{old}"\n)\n',
        }
    )
    online = {"GOPROXY": server.url, "GOSUMDB": "off", "GOFLAGS": "-modcacherw", "GOTOOLCHAIN": "local"}
    cached = {"GOMODCACHE": str(project.home / "modules")}

    def go(*arguments):
        subprocess.run([tool("go"), *arguments], cwd=project.root, env=project.environment(online | cached), check=True)

    def found(**options):
        packages = project.check(**options).packages.items()
        return {label: (each["expression"], each["licenses"][-1]["source"]) for label, each in packages}

    def expected(source):
        return {f"{NAME}@v1.0.0": ("Apache-2.0", source), f"{fork}@v1.2.0": ("GPL-3.0-only", source)}

    go("mod", "tidy")
    assert found(env=online, offline=False) == expected("registry")
    assert found(env=cached) == expected("installed")
    go("mod", "vendor")
    assert found() == expected("installed")
