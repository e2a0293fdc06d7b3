import os

from tests.support.bench import cargo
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
