from tests.support.bench import pypi
from tests.support.registry import core_metadata, tarball, wheel


def test_a_simple_index_in_json(bench, public):
    file = {"filename": "zq-1.0-py3-none-any.whl", "url": "/w/zq.whl?sig=secret", "core-metadata": {"sha256": "0"}}
    public.pages |= {"/simple/zq": {"files": [file]}, "/w/zq.whl.metadata": core_metadata("zq@1.0", "ISC")}
    [found] = bench.resolve(pypi("zq@1.0.0"))
    assert (found.declared.claims[0].text, found.declared.url) == ("ISC", f"{public.url}/w/zq.whl.metadata")


def test_a_promised_metadata_file_that_is_missing(bench, public):
    public.add_file("zq", "zq-1.0-py3-none-any.whl", wheel("zq@1.0", "ISC"), "gone")
    del public.pages["/files/zq-1.0-py3-none-any.whl.metadata"]
    assert bench.license(pypi("zq@1.0")) == "ISC (registry)"


def test_an_sdist(bench, public):
    for version, license in (("1.0", "ISC"), ("1.0.1", "MIT")):
        files = {f"Zq-Lib-{version}/PKG-INFO": core_metadata(f"Zq-Lib@{version}", [f"License: {license}"])}
        public.add_file("zq-lib", f"Zq-Lib-{version}.tar.gz", tarball(files))
    assert bench.license(pypi("zq-lib@1.0")) == "ISC (registry)"


def test_a_releases_json_need_not_repeat_its_version(bench, public):
    public.pages["/pypi/zq/1.0/json"] = {"info": {"license_expression": "ISC"}}
    assert bench.license(pypi("zq@1.0")) == "ISC (registry)"
