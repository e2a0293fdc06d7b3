import hashlib
import json
import plistlib

import pytest

from licet.model.packages import Origin
from tests.support.bench import APACHE, COMMIT, package

SPEC = json.dumps({"name": "Zq+UI", "version": "1.0", "license": {"type": "MIT"}})
CHECKSUM = hashlib.sha1(SPEC.encode()).hexdigest()
POD = package("cocoapods", "Zq+UI@1.0", checksum=CHECKSUM)
FROM_GIT = POD._replace(origin=Origin("git", "https://git.example.test/zq.git", COMMIT))


def install(bench, version="1.0", checksum=CHECKSUM, commit=COMMIT):
    manifest = (
        f'PODS:\n  - Other (2.0):\n    - "Zq+UI (1.0)"\n  - "Zq+UI/Core ({version})"\n\nDEPENDENCIES:\n  - Other\n\n'
        f'CHECKOUT OPTIONS:\n  "Zq+UI":\n    :commit: {commit}\n\nSPEC CHECKSUMS:\n  "Zq+UI": {checksum}\n'
    )
    bench.write({"Pods/Manifest.lock": manifest, "Pods/Zq+UI/LICENSE": APACHE, "Pods/Zq+UI/doc/terms": APACHE})


def test_with_no_specification_the_installed_files_conclude(bench):
    install(bench)
    assert bench.local(POD) == "NOASSERTION (installed) -> Apache-2.0"


@pytest.mark.parametrize("stale", [{"version": "0.9"}, {"checksum": "ab12"}, {"commit": "f" * 40}])
def test_a_stale_pods_folder_is_no_evidence(bench, stale):
    install(bench, **stale)
    bench.write({"Pods/Local Podspecs/Zq+UI.podspec.json": SPEC})
    assert bench.local(FROM_GIT) is None


def test_the_acknowledgements_repeat_the_specification(bench):
    install(bench)
    entries = [{"Title": "Acknowledgements"}, {"Title": "Zq+UI", "License": "Commercial", "FooterText": "..."}]
    path = "Pods/Target Support Files/Pods-App/Pods-App-acknowledgements.plist"
    bench.write({path: plistlib.dumps({"PreferenceSpecifiers": entries})})
    [found] = bench.resolve(POD, offline=True)
    assert ([claim.text for claim in found.declared.claims], found.declared.location.path) == (["Commercial"], path)


@pytest.mark.parametrize(
    ("ending", "text", "expected"),
    [
        (".json", '{"license": "ISC"}', "ISC (installed)"),
        (".json", '{"license": {"file": "doc/terms"}}', "NOASSERTION (installed) -> Apache-2.0"),
        ("", "  s.license = { :type => 'MIT', :file => 'LICENSE' }", "MIT (installed)"),
        ("", '  spec.license = {\n type: "ISC" }', "ISC (installed)"),
        ("", "  s.license = package['license']", "NOASSERTION (installed) -> Apache-2.0"),
    ],
)
def test_an_external_pods_specification_is_kept_in_the_pods_folder(bench, ending, text, expected):
    install(bench)
    bench.write({f"Pods/Local Podspecs/Zq+UI.podspec{ending}": text})
    assert bench.local(FROM_GIT) == expected


def test_a_spec_repository_counts_if_it_is_the_pods_own_or_has_the_checksum(bench):
    shard = "/".join(hashlib.md5(b"Zq+UI").hexdigest()[:3])
    bench.write_home({f".cocoapods/repos/trunk/Specs/{shard}/Zq+UI/1.0/Zq+UI.podspec.json": '{"license": "ISC"}'})
    private = POD._replace(origin=Origin(url="https://git.example.test/specs.git"))
    assert (bench.local(POD), bench.local(private)) == ("ISC (installed)", None)
    bench.write_home({".cocoapods/repos/work/Zq+UI/1.0/Zq+UI.podspec.json": SPEC})
    assert bench.local(private) == "MIT (installed)"
