"""Replies that are small for the work that they cause, through the real command under its caps on memory and time."""

import bz2
import gzip

import pytest

from licet import limits
from tests import test_limits
from tests.support.registry import Reply
from tests.test_limits import DOCUMENT, NPM, POETRY, TARBALL, refused

pytestmark = test_limits.pytestmark
check, registry, start, status_file = (
    test_limits.check,
    test_limits.registry,
    test_limits.start,
    test_limits.status_file,
)

MEMBERS = "over the limit of 16,384 compressed members"


@pytest.mark.parametrize("compress", [gzip.compress, bz2.compress])
def test_an_archive_of_millions_of_empty_members(check, registry, compress):
    registry.add_npm("zq@1.0.0", None)
    registry.pages[TARBALL] = compress(b"") * 5_000_000
    refused(check(NPM), 1, MEMBERS)


def test_an_archive_of_padding(check, registry):
    registry.add_npm("zq@1.0.0", None)
    registry.pages[TARBALL] = gzip.compress(b"") + bytes(120 * limits.MIB)
    refused(check(NPM), 1, "its archive is damaged")


def test_a_reply_of_millions_of_empty_members(check, registry):
    registry.pages[DOCUMENT] = Reply(body=gzip.compress(b"") * 5_000_000, headers=(("Content-Encoding", "gzip"),))
    refused(check(NPM), 2, MEMBERS)


def filled(start, piece, mebibytes):
    return start + piece * ((mebibytes * limits.MIB - len(start)) // len(piece))


LACKS = "does not have the locked version"
PAGES = {
    "128 MiB": (lambda: filled(b"", b'<a href="zq-0.1.tar.gz">', 128), "over the limit of 64 MiB"),
    "links": (lambda: filled(b"", b"<a href=z>", 64), "over the limit of 200,000 files"),
    "one tag": (lambda: filled("\N{GRINNING FACE}<a".encode(), b" a", 64), LACKS),
    "quotes": (lambda: filled(b"<a ", b'""', 64), LACKS),
    "base": (lambda: filled(b'<base href="http://a/' + b"a/" * 8000 + b'">', b"<a href=z>" + b" " * 400, 64), LACKS),
    "dashes": (lambda: filled(b"", b"<a href=" + b"a-" * 120 + b"1.zip>" + b" " * 200, 64), LACKS),
    "JSON": (lambda: filled(b'{"files": [', b"{},", 14) + b"{}]}", "over the limit of 200,000 files"),
}


@pytest.mark.parametrize("kind", PAGES)
def test_an_index_page_that_is_a_bomb(check, registry, kind):
    page, words = PAGES[kind]
    registry.pages["/simple/zq"] = page()
    refused(check(POETRY), 2, words)
