import bz2
import gzip
import io
import random
import tarfile

import pytest

from licet.errors import LicetError
from licet.fs.archives import open_archive
from tests.support.registry import tarball, zipped

DEEP = f"{'d' * 90}/{'é' * 30}/LICENSE"


def tar_of(*members, format=tarfile.GNU_FORMAT, **options):
    """Each member is a path, then its content, or a link's kind and target."""
    raw = io.BytesIO()
    with tarfile.open(fileobj=raw, mode="w", format=format, **options) as archive:
        for path, *rest in members:
            member = tarfile.TarInfo(path)
            if len(rest) == 2:
                member.type, member.linkname = rest
            else:
                member.size = len(rest[0])
            archive.addfile(member, io.BytesIO(rest[0]) if member.size else None)
    return raw.getvalue()


@pytest.mark.parametrize("format", [tarfile.USTAR_FORMAT, tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_a_long_path_in_each_tar_format(format):
    tree = open_archive(tar_of((f"top/{DEEP}", b"terms"), ("top/after", b"more"), format=format))
    assert tree.entries("") == {"after": False, "d" * 90: True}
    assert (tree.read_bytes(DEEP), tree.read_bytes("after")) == (b"terms", b"more")


@pytest.mark.parametrize("format", [tarfile.GNU_FORMAT, tarfile.PAX_FORMAT])
def test_links_lead_to_files_of_the_archive(format):
    links = [("top/soft", tarfile.SYMTYPE, DEEP), ("top/hard", tarfile.LNKTYPE, f"top/{DEEP}")]
    tree = open_archive(tar_of((f"top/{DEEP}", b"terms"), *links, format=format))
    assert tree.read_bytes("soft") == tree.read_bytes("hard") == b"terms"


def test_the_global_header_that_git_archive_writes_is_no_file():
    archive = tar_of(("top/LICENSE", b"terms"), format=tarfile.PAX_FORMAT, pax_headers={"comment": "0" * 40})
    assert open_archive(archive).entries("") == {"LICENSE": False}


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress])
def test_each_compression_of_a_tar_archive(compress):
    assert open_archive(compress(tar_of(("top/LICENSE", b"terms")))).read_bytes("LICENSE") == b"terms"


def test_the_map_of_a_sparse_file_is_passed_over():
    member = tarfile.TarInfo("top/sparse")
    member.type = tarfile.GNUTYPE_SPARSE
    header = bytearray(member.tobuf(tarfile.GNU_FORMAT))
    header[482] = 1  # the map goes on in another block
    header[148:156] = b"%06o\0 " % tarfile.calc_chksums(header)[0]
    map_blocks = bytes(504) + b"\1" + bytes(7) + bytes(512)
    tree = open_archive(bytes(header) + map_blocks + tar_of(("top/LICENSE", b"terms")))
    assert (tree.entries(""), tree.read_bytes("LICENSE")) == ({"LICENSE": False}, b"terms")


def test_an_archive_that_is_cut_off_does_not_pass_for_one_with_fewer_files():
    archive = tar_of(("top/LICENSE", b"terms"), ("top/COPYING", bytes(2000)))
    for cut_off in (archive[:1100], archive[:2000], gzip.compress(archive)[:60]):
        with pytest.raises(LicetError, match="damaged"):
            open_archive(cut_off)


@pytest.mark.parametrize("pack", [lambda files: gzip.decompress(tarball(files)), tarball, zipped])
def test_a_damaged_archive_is_read_or_refused(pack):
    archive, rng, refusals = pack({"top/LICENSE": "terms", f"top/{DEEP}": "more"}), random.Random(1), 0
    for _ in range(500):
        damaged = bytearray(archive)
        for _ in range(3):
            damaged[rng.randrange(min(len(archive), 2500))] = rng.randrange(256)
        try:
            open_archive(bytes(damaged)).read_bytes("LICENSE")
        except LicetError:
            refusals += 1
    assert 0 < refusals < 500
