import gzip
import io
import socket
import tarfile
import zipfile

import pytest

from licet import limits
from licet.errors import LicetError
from licet.fs.archives import open_archive
from licet.network.workers import WORKERS
from tests.support import samples
from tests.support.bench import cargo, npm, pypi
from tests.support.registry import Reply, redirect, zipped

PAGE = "/npm/zq/1.0.0"
CRATE = "/crates/zq-rs/1.0.0/download"
FOUND = "ISC (registry)"
MANY = [npm(f"zq-{number}@1.0.0") for number in range(1000)]


@pytest.mark.parametrize(
    "fault", [Reply(429), Reply(500), Reply(503, headers=(("Retry-After", "soon"),)), Reply(body=b'{"na', length=99)]
)
def test_a_passing_fault_is_retried(bench, public, fault):
    public.add_npm("zq@1.0.0", "ISC")
    public.faults[PAGE] = [fault]
    assert bench.license(npm("zq@1.0.0")) == FOUND
    assert public.asked == [PAGE, PAGE]


def test_a_cut_off_archive_is_fetched_again(bench, public):
    public.add_crate("zq-rs@1.0.0", "ISC")
    public.faults[CRATE] = [Reply(body=public.pages[CRATE][:40], length=999)]
    assert bench.license(cargo("zq-rs@1.0.0")) == FOUND


def test_an_outage_is_not_tried_once_a_package(bench, public):
    public.pages |= {f"/npm/{package.name}/1.0.0": Reply(503) for package in MANY}
    assert all("status 503" in reason for reason in bench.licenses(*MANY))
    assert len(public.asked) < len(MANY) / 4


@pytest.mark.parametrize("fault", [Reply(404), Reply(401), Reply(body=b"<html>sign in</html>"), redirect(PAGE)])
def test_a_failure_is_not_kept_as_an_answer(bench, public, fault):
    public.pages[PAGE] = public.pages["/npm/zq"] = fault
    assert bench.license(npm("zq@1.0.0")).startswith("unresolved")
    public.pages.clear()
    public.add_npm("zq@1.0.0", "ISC")
    assert bench.license(npm("zq@1.0.0")) == FOUND


def test_one_hang_does_not_hide_the_other_packages(bench, public):
    bench.set(LICET_TIMEOUT=0.3)
    public.add_npm("fine@1.0.0", "ISC")
    public.pages[PAGE] = Reply(hang=True)
    hung, fine = bench.licenses(npm("zq@1.0.0"), npm("fine@1.0.0"))
    assert "gave no answer in time" in hung
    assert fine == FOUND


def test_a_silent_server_is_given_up_on_once(bench):
    with socket.create_server(("127.0.0.1", 0), backlog=len(MANY)) as silent:
        bench.set(LICET_NPM_REGISTRY=f"http://127.0.0.1:{silent.getsockname()[1]}/", LICET_TIMEOUT=0.3)
        [reason] = set(bench.licenses(*MANY))
        assert "gave no answer in time" in reason
        silent.setblocking(False)
        with pytest.raises(BlockingIOError):
            for _ in range(WORKERS + 1):
                silent.accept()[0].close()


def test_with_no_network_the_check_says_what_to_do(project):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        project.write(samples.npm({package.label: None for package in MANY}))
        done = project.licet("check", env={"LICET_NPM_REGISTRY": f"http://127.0.0.1:{closed.getsockname()[1]}/"})
    assert done.returncode == 2
    assert done.stdout.count("cannot be reached") == 1
    assert "licet lock" in done.stdout


def test_connections_are_kept_alive_and_licet_names_itself(bench, public):
    crates = [cargo(f"zq-{number}@1.0.0") for number in range(200)]
    for package in crates:
        public.add_crate(package.label, "ISC")
    assert set(bench.licenses(*crates)) == {FOUND}
    assert len({request.port for request in public.requests}) <= WORKERS
    assert public.asked.count("/cargo/config.json") == 1
    assert all(request.headers["User-Agent"].startswith("licet/") for request in public.requests)


def test_a_terminal_gets_a_progress_bar(bench, public, capsys, monkeypatch):
    public.delay = 0.25
    public.add_npm("zq@1.0.0", "ISC")
    bench.set(TERM="xterm")
    monkeypatch.setattr("sys.stderr.isatty", lambda: True)
    assert bench.license(npm("zq@1.0.0")) == FOUND
    assert "Looking up npm packages [" in capsys.readouterr().err


def test_a_bad_timeout_is_named(bench, public):
    bench.set(LICET_TIMEOUT="soon")
    with pytest.raises(LicetError, match="LICET_TIMEOUT"):
        bench.license(npm("zq@1.0.0"))


def test_an_oversized_reply_is_refused_by_its_length(bench, public):
    public.add_file("zq", "zq-1.0-py3-none-any.whl", b"")
    public.pages["/files/zq-1.0-py3-none-any.whl"] = Reply(length=limits.DOWNLOAD + 1)
    assert "over the limit of 128 MiB" in bench.license(pypi("zq@1.0"))


def test_a_reply_that_inflates_past_the_limit_is_refused(bench, public):
    bomb = gzip.compress(bytes(limits.MIB)) * 1024
    public.pages[PAGE] = Reply(body=bomb, headers=(("Content-Encoding", "gzip"),))
    assert "over the limit of 128 MiB" in bench.license(npm("zq@1.0.0"))


def header(name, size, kind=tarfile.REGTYPE):
    member = tarfile.TarInfo(name)
    member.size, member.type = size, kind
    return member.tobuf(tarfile.GNU_FORMAT)


@pytest.mark.parametrize(
    ("start", "reason"),
    [
        (header("zq-rs-1.0.0/big", 2**30), "unpacks to more than the limit of 128 MiB"),
        (header("names", 2**30, tarfile.GNUTYPE_LONGNAME), "unpacks to more than the limit of 128 MiB"),
        (header("zq-rs-1.0.0/Cargo.toml", 2**30), "over the limit of 16 MiB"),
        (b"not an archive", "damaged"),
    ],
    ids=["member", "name", "manifest", "junk"],
)
def test_a_tar_bomb_is_refused(bench, public, start, reason):
    public.pages[CRATE] = gzip.compress(start) + gzip.compress(bytes(limits.MIB)) * 1024
    assert reason in bench.license(cargo("zq-rs@1.0.0"))


def test_an_archive_of_too_many_files_is_refused():
    directory = b"PK\x01\x02" * (limits.ARCHIVE_FILES + 1)
    end = b"PK\x05\x06" + bytes(8) + len(directory).to_bytes(4, "little") + bytes(6)
    with pytest.raises(LicetError, match="65,536 files"):
        open_archive(directory + end)


def test_a_zip_member_is_refused_by_its_size_and_its_compression():
    with pytest.raises(LicetError, match="over the limit of 4 MiB"):
        open_archive(zipped({"LICENSE": bytes(5 * limits.MIB)})).read_bytes("LICENSE", limits.LICENSE_FILE)
    raw = io.BytesIO()
    with zipfile.ZipFile(raw, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("LICENSE", "text")
    with pytest.raises(LicetError, match="compression"):
        open_archive(raw.getvalue()).read_bytes("LICENSE")
