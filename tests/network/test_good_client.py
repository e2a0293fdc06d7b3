"""Throttles, pacing and timeouts."""

import gzip
import json
import time
import zlib
from email.utils import formatdate

import pytest
from urllib3 import HTTPResponse

from licet.ecosystems.common import public_hosts
from licet.errors import Unavailable
from licet.network import replies
from licet.network.client import Client
from licet.network.endpoints import endpoint_of
from licet.network.health import ServerHealth
from licet.network.settings import NetworkSettings
from licet.network.workers import WORKERS
from tests.support.bench import npm, package
from tests.support.registry import Reply, npm_manifest

PAGE = "/npm/zq/1.0.0"
FOUND = "ISC (registry)"
PACKAGES = [npm(f"zq-{number}@1.0.0") for number in range(300)]


def throttle(retry_after=None, status=429):
    if retry_after is None:
        return Reply(status)
    return Reply(status, headers=(("Retry-After", retry_after),))


class Throttling(dict):
    """Pages that give way to `reply` for some seconds from the first request."""

    def __init__(self, pages, reply, seconds):
        super().__init__(pages)
        self.reply, self.seconds, self.until, self.refused = reply, seconds, None, 0

    def get(self, path, default):
        self.until = self.until or time.monotonic() + self.seconds
        if time.monotonic() < self.until:
            self.refused += 1
            return self.reply
        return super().get(path, default)


@pytest.mark.parametrize("retry_after", [None, "0", "3"])
def test_a_throttle_of_three_seconds_leaves_nothing_unresolved(bench, public, retry_after):
    pages = {f"/npm/{each.name}/1.0.0": npm_manifest(each.label, "ISC") for each in PACKAGES}
    public.pages = Throttling(pages, throttle(retry_after), seconds=3)
    assert set(bench.licenses(*PACKAGES)) == {FOUND}
    assert 0 < public.pages.refused < 2 * WORKERS


@pytest.mark.parametrize("status", [429, 503])
def test_retry_after_is_obeyed(bench, public, status):
    public.add_npm("zq@1.0.0", "ISC")
    public.faults[PAGE] = [throttle("1", status)]
    assert bench.license(npm("zq@1.0.0")) == FOUND
    assert public.requests[1].at - public.requests[0].at >= 1


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        ({"Retry-After": "0"}, 0),
        ({"Retry-After": " 1.5 "}, 1.5),
        ({"Retry-After": "9" * 5000}, 24 * 3600),
        ({"Retry-After": "Sun, 06 Nov 1994 08:49:37 GMT"}, 0),
        ({"Retry-After": "Sun, 06 Nov 1994 08:49:37 GMT", "Date": "Sun, 06 Nov 1994 08:49:30 GMT"}, 7),
        ({"Retry-After": "Sun, 06 Nov 99999999999 08:49:37 GMT"}, None),
        ({"Retry-After": "-1"}, None),
        ({}, None),
    ],
)
def test_the_forms_of_retry_after(headers, seconds):
    assert replies.retry_after(HTTPResponse(headers=headers, status=429)) == seconds


@pytest.mark.parametrize("as_date", [False, True])
def test_a_long_retry_after_ends_the_requests_to_that_host_alone(bench, public, serve, as_date):
    retry_after = formatdate(time.time() + 1790, usegmt=True) if as_date else "1800"
    public.pages |= {f"/npm/{each.name}/1.0.0": throttle(retry_after) for each in PACKAGES}
    other = serve()
    other.add_npm("zq@1.0.0", "ISC")
    bench.set(LICET_TRUSTED_HOSTS=other.host)
    *throttled, found = bench.licenses(*PACKAGES, npm("zq@1.0.0", index=f"{other.url}/npm/"))
    [reason] = set(throttled)
    assert f"{public.host} is limiting requests (status 429); run licet again in 30 minutes" in reason
    assert len(public.asked) <= 8
    assert found == FOUND


def test_the_next_run_goes_on_from_the_answers_before_a_throttle(bench, public):
    for each in PACKAGES[:40]:
        public.add_npm(each.label, "ISC")
    public.faults["/npm/zq-39/1.0.0"] = [throttle("1800")]
    answered = bench.licenses(*PACKAGES[:40]).count(FOUND)
    public.requests.clear()
    assert bench.licenses(*PACKAGES[:40]).count("ISC (store)") == answered > 0
    assert len(public.asked) == 40 - answered


@pytest.fixture
def health(monkeypatch):
    """A server's record, under a clock that jumps to the end of each wait. `waits` lists those."""
    health = ServerHealth(endpoint_of("https://npm.example.test/"))
    health.record_alive()
    health.waits = []
    monkeypatch.setattr("licet.network.health.time.monotonic", lambda: sum(health.waits))
    monkeypatch.setattr(health._changed, "wait", health.waits.append)
    return health


def test_throttled_requests_that_were_under_way_together_halve_the_parallelism_once(health):
    with health.turn() as first, health.turn() as second, health.turn() as third:
        health.record_throttle(first, 429, 2)
        health.record_throttle(second, 429, 0)
        health.record_served(third)
    assert health.parallelism == WORKERS // 2
    for _ in range(WORKERS // 2):
        with health.turn() as turn:
            health.record_served(turn)
    assert (health.waits, health.parallelism) == ([2], WORKERS // 2 + 1)


def test_a_server_that_goes_on_throttling_gets_longer_pauses_and_is_then_left_alone(health):
    with pytest.raises(Unavailable, match="run licet again in a few minutes"):
        for _ in range(100):
            with health.turn() as turn:
                health.record_throttle(turn, 429, 0)
    assert (health.waits, health.parallelism) == ([0.25, 0.5, 1, 2, 4, 8, 16], 1)


def test_pauses_between_answers_add_up_to_a_limit(health):
    with pytest.raises(Unavailable, match="is limiting requests"):
        for _ in range(100):
            with health.turn() as turn:
                health.record_served(turn)
                health.record_throttle(turn, 429, 60)
    assert health.waits == [60] * 5


def test_a_paced_server_gets_its_requests_an_interval_apart(health):
    health.interval = 0.25
    for _ in range(4):
        with health.turn():
            pass
    assert health.waits == [0.25] * 3


@pytest.mark.parametrize(("is_public", "rates"), [(True, {3}), (False, set())])
def test_only_mavens_public_repository_is_paced(bench, registry, monkeypatch, is_public, rates):
    if is_public:
        monkeypatch.setattr(public_hosts, "maven_repository", lambda: f"{registry.url}/maven")
    else:
        bench.set(LICET_MAVEN_REGISTRY=f"{registry.url}/maven")
    paced = set()
    monkeypatch.setattr(Client, "pace", lambda _client, _endpoint, rate: paced.add(rate))
    pom = "<project><licenses><license><name>ISC</name></license></licenses></project>"
    registry.pages["/maven/org/zq/zq/1.0/zq-1.0.pom"] = pom
    assert bench.license(package("maven", "org.zq:zq@1.0")) == FOUND
    assert paced == rates


@pytest.mark.parametrize("secure", [False, True])
def test_a_server_that_is_there_has_longer_to_answer_than_to_connect(bench, serve, authority, secure):
    registry = serve(delay=1.3, tls=authority.server if secure else None)
    registry.add_npm("zq@1.0.0", "ISC")
    bench.set(**registry.environment(), SSL_CERT_FILE=authority.file, LICET_TIMEOUT=1)
    assert bench.license(npm("zq@1.0.0")) == FOUND
    assert registry.asked == [PAGE]


def test_a_reply_that_cannot_be_read_is_not_blamed_on_the_credential(bench, registry):
    registry.pages["/page"] = "text"
    client = Client()
    with pytest.raises(Unavailable, match=r"the reply from .* is unusable"):
        client.get(f"{registry.url}/page", {"Authorization": "x"}, NetworkSettings(), lambda body: int(body.read()))
    client.close()


@pytest.mark.parametrize("token", ["se\ncret", "seścret"])
def test_a_credential_that_http_forbids_is_named_and_not_shown(bench, registry, token):
    with pytest.raises(Unavailable, match="holds a character that HTTP forbids") as raised:
        Client().get(f"{registry.url}/page", {"Authorization": token}, NetworkSettings(), lambda body: body.read())
    assert "cret" not in str(raised.value)
    assert registry.asked == []


@pytest.mark.parametrize(("encoding", "compress"), [("gzip", gzip.compress), ("deflate", zlib.compress)])
def test_a_compressed_reply_is_unpacked_and_a_cut_off_one_asked_for_again(bench, public, encoding, compress):
    body = compress(json.dumps(npm_manifest("zq@1.0.0", "ISC", readme="word " * 500_000)).encode())
    public.pages[PAGE] = Reply(body=body, headers=(("Content-Encoding", encoding),))
    public.faults[PAGE] = [public.pages[PAGE]._replace(body=body[:-9])]
    assert bench.license(npm("zq@1.0.0")) == FOUND
    assert public.asked == [PAGE, PAGE]
