import base64
import hashlib

import pytest

from licet.ecosystems.common import checksums


def sri(data, algorithm="sha512"):
    return f"{algorithm}-{base64.b64encode(hashlib.new(algorithm, data).digest()).decode()}"


def forms(data):
    sha256 = hashlib.sha256(data).hexdigest()
    in_sri = [sri(data), sri(data, "sha1"), sri(data).rstrip("="), f"{sri(data)}?x", f"{sri(data, 'sha1')} {sri(data)}"]
    return [*in_sri, f"sha256:{sha256}", f"sha256={sha256}", sha256.upper(), hashlib.sha1(data).hexdigest()]


@pytest.mark.parametrize("checksum", forms(b"a"))
def test_each_form_tells_bytes_apart(checksum):
    assert (checksums.matches(b"a", [checksum]), checksums.matches(b"b", [checksum])) == (True, False)
    assert (checksums.compare([checksum], forms(b"a")), checksums.compare([checksum], forms(b"b"))) == (True, False)


@pytest.mark.parametrize("checksum", [None, "", "sha512-AAAA", "sha512-A", "h1:abc=", f"10c0/{'a' * 128}", "a" * 32])
def test_what_is_no_hash_of_an_archive_says_nothing(checksum):
    assert checksums.digests(checksum) == set()


def test_a_right_hash_does_not_cover_for_a_wrong_one():
    locked = [f"{sri(b'a')} {sri(b'b')}"]
    assert (checksums.matches(b"a", locked), checksums.compare(locked, [sri(b"a")])) == (False, False)


def test_hashes_of_different_algorithms_cannot_be_compared():
    assert checksums.compare([sri(b"a", "sha1"), sri(b"b")], [sri(b"a", "sha1")]) is None
