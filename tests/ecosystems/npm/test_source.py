from licet.model.packages import Origin
from tests.support.bench import cargo, node_module, npm
from tests.support.registry import crate


def test_a_reply_about_another_version_is_not_believed(bench, public):
    public.add_npm("zq@1.0.0", "ISC")
    public.pages["/npm/zq/1.0.0"] = {"name": "zq", "version": "2.0.0", "license": "MIT"}
    public.pages["/crates/zq-rs/1.0.0/download"] = crate("zq-rs@2.0.0", "MIT")
    assert bench.license(npm("zq@1.0.0")) == "ISC (registry)"
    assert "no manifest of the locked version" in bench.license(cargo("zq-rs@1.0.0"))


def test_a_bundled_package_is_read_from_the_one_that_carries_it(bench, public):
    public.add_npm("outer@1.0.0", "MIT", node_module("inner@2.0.0", "Zlib"))
    inner = npm("inner@2.0.0", origin=Origin("bundled"), installed_at=("node_modules/outer/node_modules/inner",))
    assert bench.licenses(npm("outer@1.0.0", "MIT"), inner)[1] == "Zlib (registry)"
    assert not any("inner" in path for path in public.asked)
