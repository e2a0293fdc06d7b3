from tests.support.bench import APACHE, node_module, npm


def test_the_registry_is_believed_and_the_mismatch_reported(bench, public):
    public.add_npm("zq@1.0.0", "GPL-3.0-only")
    [found] = bench.resolve(npm("zq@1.0.0", "MIT"), verify=True)
    assert (found.declared.claims[0].text, found.overruled.claims[0].text) == ("GPL-3.0-only", "MIT")
    assert bench.codes == ["verify-mismatch"]


def test_another_spelling_is_no_mismatch(bench, public):
    public.add_npm("zq@1.0.0", "(ISC OR MIT)")
    [found] = bench.resolve(npm("zq@1.0.0", "MIT OR ISC"), verify=True)
    assert (found.overruled, bench.codes) == (None, [])


def test_installed_manifests_and_license_files_are_verified_too(bench, public):
    public.add_npm("zq@1.0.0", "ISC")
    public.add_npm("text@1.0.0", None, {"LICENSE": APACHE})
    bench.write(node_module("zq@1.0.0", "MIT") | node_module("text@1.0.0", None))
    bench.write({"node_modules/text/LICENSE": "SPDX-License-Identifier: MIT"})
    found = bench.licenses(npm("zq@1.0.0"), npm("text@1.0.0"), verify=True)
    assert found == ["ISC (registry)", "NOASSERTION (registry) -> Apache-2.0"]
    assert bench.codes == ["verify-mismatch"] * 2


def test_what_cannot_be_verified_stands_with_a_warning(bench, public):
    for offline in (False, True):
        assert bench.license(npm("zq@1.0.0", "MIT"), verify=True, offline=offline) == "MIT (lockfile)"
        assert bench.codes == ["not-verified"]
