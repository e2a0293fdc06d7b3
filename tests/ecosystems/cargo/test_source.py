import os
import random

import pytest

from tests.support.bench import APACHE, cargo
from tests.support.registry import Reply, crate


def test_cargos_download_template(bench, public):
    checksum = public.add_crate("zq-rs@1.0.0", "ISC")
    public.pages["/cargo/config.json"] = {"dl": public.url + "/x/{prefix}/{crate}-{version}/{sha256-checksum}"}
    public.pages[f"/x/zq/-r/zq-rs-1.0.0/{checksum}"] = public.pages["/crates/zq-rs/1.0.0/download"]
    assert bench.license(cargo("zq-rs@1.0.0")) == "ISC (registry)"


def test_a_crate_is_read_only_as_far_as_its_manifest(bench, public):
    body = crate("zq-rs@1.0.0", "ISC", {"src/data.bin": os.urandom(2**21)})
    public.pages["/crates/zq-rs/1.0.0/download"] = Reply(body=body[: 2**18], length=len(body))
    assert bench.license(cargo("zq-rs@1.0.0")) == "ISC (registry)"


def test_a_crate_that_the_server_calls_gzip_encoded(bench, public):
    body = crate("zq-rs@1.0.0", "ISC")
    public.pages["/crates/zq-rs/1.0.0/download"] = Reply(body=body, headers=(("Content-Encoding", "gzip"),))
    assert bench.license(cargo("zq-rs@1.0.0")) == "ISC (registry)"


def test_a_git_index_is_not_guessed_at(bench, public):
    assert "git index" in bench.license(cargo("zq-rs@1.0.0", index="https://git.example.test/index"))
    assert public.asked == []


LARGE = {"src/data.bin": random.Random(0).randbytes(2**19)}


@pytest.mark.parametrize(("files", "asks_the_index"), [({}, False), (LARGE, True)])
def test_the_locked_checksum_must_be_the_registrys(bench, public, files, asks_the_index):
    checksum = public.add_crate("zq-rs@1.0.0", "ISC", files)
    assert "does not have the locked checksum" in bench.license(cargo("zq-rs@1.0.0", checksum="0" * 64))
    assert bench.license(cargo("zq-rs@1.0.0", checksum=checksum)) == "ISC (registry)"
    assert ("/cargo/zq/-r/zq-rs" in public.asked) == asks_the_index


def test_a_whole_download_is_checked_whatever_the_index_says(bench, public):
    checksum = public.add_crate("zq-rs@1.0.0", "ISC", LARGE)
    public.pages["/crates/zq-rs/1.0.0/download"] = crate("zq-rs@1.0.0", "ISC", LARGE | {"LICENSE": "Other terms"})
    assert "does not have the locked checksum" in bench.files(cargo("zq-rs@1.0.0", checksum=checksum)).reason


def test_a_large_crate_with_only_a_license_file_is_fetched_once(bench, public):
    checksum = public.add_crate("zq-rs@1.0.0", None, LARGE | {"LICENSE": APACHE}, 'license-file = "LICENSE"\n')
    assert bench.license(cargo("zq-rs@1.0.0", checksum=checksum)).endswith("-> Apache-2.0")
    assert public.asked == ["/cargo/config.json", "/crates/zq-rs/1.0.0/download"]


def test_an_archive_of_another_crate_is_not_taken_for_the_locked_one(bench, public):
    public.pages["/crates/zq-rs/1.0.0/download"] = crate("zq-other@1.0.0", "ISC")
    assert "holds no manifest of the locked version" in bench.license(cargo("zq-rs@1.0.0"))


@pytest.mark.parametrize(("binding", "is_sent"), [("", False), ("=other", False), ("=acme", True)])
def test_the_token_goes_to_a_download_host_only_if_it_is_bound_there(bench, serve, binding, is_sent):
    index, files = serve(authorization="t0ken"), serve(authorization="t0ken")
    files.add_crate("zq-rs@1.0.0", "ISC")
    index.pages["/cargo/config.json"]["dl"] = f"{files.url}/crates"
    address = f"sparse+{index.url}/cargo/"
    bench.set(
        CARGO_REGISTRIES_ACME_INDEX=address,
        CARGO_REGISTRIES_ACME_TOKEN="t0ken",
        LICET_TRUSTED_HOSTS=files.host + binding,
    )
    assert (bench.license(cargo("zq-rs@1.0.0", index=address)) == "ISC (registry)") == is_sent
    assert ["Authorization" in request.headers for request in files.requests] == [is_sent]
