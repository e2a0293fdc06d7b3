"""Zip archives that are read in parts."""

import base64
import hashlib
import io
import random
import zipfile

import pytest

from licet import limits
from licet.model.licenses import Unresolved
from licet.model.packages import Artifact, Origin
from tests.network.range_server import NO_PARTS, PARTS, RangeRegistry
from tests.support.bench import APACHE, package, pypi
from tests.support.registry import Reply, core_metadata, tarball, zipped

NAME = "code.example.test/zq"
ZIP = f"/{NAME}/@v/v1.0.0.zip"
MODULE = package("golang", f"{NAME}@v1.0.0")
WHEEL = "zq-1.0-py3-none-any.whl"
FOUND = "NOASSERTION (registry) -> Apache-2.0"


def noise(size=400 * limits.KIB):
    return random.Random(size).randbytes(size)


def module_zip(files):
    return zipped({f"{NAME}@v1.0.0/{path}": content for path, content in files.items()})


def go_sum(files):
    lines = [f"{hashlib.sha256(files[path]).hexdigest()}  {NAME}@v1.0.0/{path}\n" for path in sorted(files)]
    return "h1:" + base64.b64encode(hashlib.sha256("".join(lines).encode()).digest()).decode()


FILES = {"LICENSE": APACHE.encode(), "a.bin": noise(), "NOTICE": b"a notice", "b.bin": noise()}
TEXTS = {"LICENSE": APACHE, "NOTICE": "a notice"}


def big_wheel(files=None):
    metadata = {"zq-1.0.dist-info/METADATA": core_metadata("zq@1.0", "MIT"), "zq-1.0.dist-info/LICENSE": "own"}
    return zipped((files or {}) | {"zq/data.bin": noise()} | metadata)


@pytest.fixture
def server(bench):
    with RangeRegistry(plain=True) as registry:
        bench.set(**registry.environment(), LICET_GOLANG_REGISTRY=registry.url)
        registry.pages[ZIP] = module_zip(FILES)
        yield registry


@pytest.fixture
def low_limit(monkeypatch):
    """Puts the archives of these tests over the limit."""
    monkeypatch.setattr(limits, "DOWNLOAD", 256 * limits.KIB)


@pytest.mark.parametrize("style", [style.__name__ for style in PARTS])
def test_an_archive_over_the_limit_is_read_in_parts(bench, server, low_limit, style):
    server.style = style
    assert bench.files(MODULE) == TEXTS
    assert None not in server.ranges
    assert len(server.ranges) <= 4


@pytest.mark.parametrize("style", NO_PARTS)
def test_a_server_that_gives_no_right_parts_is_asked_for_the_whole(bench, server, style):
    server.style = style
    assert bench.files(MODULE) == TEXTS
    assert len(server.ranges) <= 5


@pytest.mark.parametrize("style", NO_PARTS)
def test_without_right_parts_an_archive_over_the_limit_is_unresolved(bench, server, low_limit, style):
    server.style = style
    assert isinstance(bench.files(MODULE), Unresolved)


def test_a_server_that_rejects_suffixes_is_sent_no_more_of_them(bench, server, monkeypatch):
    monkeypatch.setattr("licet.network.workers.WORKERS", 1)
    server.style = "rejects_suffixes"
    server.pages[ZIP.replace("v1.0.0", "v1.0.1")] = zipped({f"{NAME}@v1.0.1/LICENSE": APACHE})
    assert bench.licenses(MODULE, MODULE._replace(version="v1.0.1")) == [FOUND, FOUND]
    assert sum(asked.startswith("bytes=-") for asked in server.ranges) == 1


def test_files_that_lie_together_come_in_one_request_and_no_part_is_missed(bench, server):
    nested = {f"zq/_vendor/lib{number}/LICENSE": f"terms {number}" for number in range(60)}
    server.add_file("zq", WHEEL, big_wheel(nested))
    assert bench.files(pypi("zq@1.0")) == {"LICENSE": "own"} | nested
    assert len(server.ranges) == 2
    assert server.sent < 40 * limits.KIB


def test_scattered_files_take_a_bounded_number_of_requests(bench, server):
    files = {}
    for number in range(70):
        files |= {f"zq/lib{number}/LICENSE": f"terms {number}", f"zq/lib{number}/a.bin": noise(130 * limits.KIB)}
    server.add_file("zq", WHEEL, big_wheel(files))
    assert len(bench.files(pypi("zq@1.0"))) == 71
    assert len(server.ranges) <= 50


@pytest.mark.parametrize("seed", range(5))
def test_parts_give_the_files_that_the_whole_archive_gives(bench, server, monkeypatch, tmp_path, seed):
    rng = random.Random(seed)
    raw = io.BytesIO()
    raw.write(b"PK" + rng.randbytes(rng.choice([0, 5000])))
    with zipfile.ZipFile(raw, "a", rng.choice([zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED])) as archive:
        archive.comment = b"c" * rng.choice([0, 30_000])
        archive.writestr("zq-1.0.dist-info/METADATA", core_metadata("zq@1.0", "MIT"))
        for number in rng.sample(range(600), 600):
            name = rng.choice(["LICENSE", "NOTICE.txt", *"abcdefghijklmnopqrstuvwxyz"])
            with archive.open(f"zq/lib{number}/{name}", "w", force_zip64=rng.random() < 0.5) as file:
                file.write(rng.randbytes(rng.choice([1, 50, 9000])).hex().encode())
    server.add_file("zq", WHEEL, raw.getvalue())
    in_parts = bench.files(pypi("zq@1.0"))
    assert None not in server.ranges
    server.style = "ignores"
    bench.set(LICET_CACHE_DIR=tmp_path / "another")
    assert len(in_parts) > 20
    assert in_parts == bench.files(pypi("zq@1.0"))


def test_a_part_that_fails_leaves_no_list_with_a_gap_in_the_store(bench, server):
    server.add_file("zq", WHEEL, big_wheel({"zq/_vendor/LICENSE": "bundled"}))
    path = f"/files/{WHEEL}"
    server.faults[path] = [server.pages[path], Reply(404), Reply(404), Reply(404)]
    assert isinstance(bench.files(pypi("zq@1.0")), Unresolved)
    assert bench.files(pypi("zq@1.0")) == {"LICENSE": "own", "zq/_vendor/LICENSE": "bundled"}


def test_verify_reads_a_go_module_whole_for_its_checksum(bench, server):
    edited = MODULE._replace(checksum=go_sum(FILES | {"b.bin": b""}))
    assert bench.license(edited) == FOUND
    server.requests.clear()
    bench.resolve(edited, verify=True)
    assert "does not have the checksum in go.sum" in bench.diagnostics[0].message
    assert bench.license(MODULE._replace(checksum=go_sum(FILES)), verify=True) == FOUND
    assert server.ranges == [None, None]


def test_verify_takes_the_proxys_word_for_a_module_over_the_limit(bench, server, low_limit):
    assert bench.license(MODULE._replace(checksum=go_sum(FILES)), verify=True) == FOUND
    assert bench.codes == []


@pytest.mark.parametrize("is_published", [True, False])
def test_verify_reads_a_wheel_whole_unless_the_index_has_its_locked_hash(bench, server, is_published):
    server.add_file("zq", WHEEL, big_wheel())
    if not is_published:
        server.pages["/simple/zq"] = server.pages["/simple/zq"].replace("#sha256=", "#other=")

    def license(data):
        locked = Artifact(WHEEL, f"sha256:{hashlib.sha256(data).hexdigest()}")
        return bench.license(pypi("zq@1.0", artifacts=(locked,)), verify=True)

    assert license(b"another wheel").startswith("unresolved")
    assert license(big_wheel()) == "MIT (registry)"
    assert (None in server.ranges) != is_published


def test_a_wheel_at_a_locked_address_is_read_in_parts_only_over_the_limit_and_never_under_verify(
    bench, server, monkeypatch
):
    server.pages[f"/{WHEEL}"] = big_wheel()
    wheel = pypi("zq@1.0", origin=Origin("archive", f"{server.url}/{WHEEL}"), checksum=f"sha256:{'0' * 64}")
    assert "does not have the locked checksum" in bench.license(wheel)
    monkeypatch.setattr(limits, "DOWNLOAD", 256 * limits.KIB)
    assert bench.license(wheel) == "MIT (registry)"
    [found] = bench.resolve(wheel, verify=True)
    assert "over the limit" in found.unverified.reason


def test_the_sdist_serves_for_a_wheel_that_is_too_large_for_a_server_without_ranges(bench, server, low_limit):
    server.style = "ignores"
    server.add_file("zq", WHEEL, big_wheel())
    server.add_file("zq", "zq-1.0.tar.gz", tarball({"zq-1.0/PKG-INFO": core_metadata("zq@1.0", "ISC")}))
    assert bench.license(pypi("zq@1.0")) == "ISC (registry)"


def test_a_bare_hash_chooses_the_wheel(bench, server):
    locked = big_wheel({"zq/_vendor/LICENSE": "locked"})
    server.add_file("zq", WHEEL, big_wheel())
    server.add_file("zq", "zq-1.0-cp312-abi3-win_amd64.whl", locked)
    artifacts = (Artifact("", f"sha256:{hashlib.sha256(locked).hexdigest()}"),)
    assert bench.files(pypi("zq@1.0", artifacts=artifacts))["zq/_vendor/LICENSE"] == "locked"


def test_verify_reads_the_files_of_no_wheel_that_the_lockfile_does_not_name(bench, server):
    server.add_file("zq", WHEEL, big_wheel())
    found = bench.files(pypi("zq@1.0", artifacts=(Artifact("zq-1.0-cp312-abi3-win_amd64.whl"),)), verify=True)
    assert "lists none of its locked files" in found.reason


def test_a_jar_is_read_in_parts(bench, server, low_limit):
    bench.set(LICET_MAVEN_REGISTRY=server.url)
    server.pages["/org/zq/zq/1.0/zq-1.0.pom"] = "<project/>"
    server.pages["/org/zq/zq/1.0/zq-1.0.jar"] = zipped({"META-INF/LICENSE": APACHE, "a.class": noise()})
    assert bench.license(package("maven", "org.zq:zq@1.0")) == FOUND


def test_a_nuget_package_is_read_in_parts(bench, server, low_limit):
    bench.set(LICET_NUGET_REGISTRY=f"{server.url}/index.json")
    fields = '<id>Zq</id><version>1.0.0</version><license type="file">terms.txt</license>'
    server.pages["/index.json"] = {"resources": [{"@id": f"{server.url}/flat/", "@type": "PackageBaseAddress/3.0.0"}]}
    server.pages["/flat/zq/1.0.0/zq.nuspec"] = f"<package><metadata>{fields}</metadata></package>"
    server.pages["/flat/zq/1.0.0/zq.1.0.0.nupkg"] = zipped({"terms.txt": APACHE, "lib/zq.dll": noise()})
    assert bench.license(package("nuget", "Zq@1.0.0")) == FOUND
