import json
import textwrap

import pytest

from licet import detection, limits
from licet.model.diagnostics import Location
from tests.support.bench import APACHE, cargo, node_module, npm, pypi
from tests.support.registry import Reply, core_metadata, crate_manifest

TARBALL = "/npm/zq/-/zq-1.0.0.tgz"


def install(bench, license, files):
    bench.write(node_module("zq@1.0.0", license) | {f"node_modules/zq/{path}": text for path, text in files.items()})


@pytest.mark.parametrize(
    ("stated", "file"),
    [(None, "LICENSE"), ("Apache", "licenses/main.txt"), ("SEE LICENSE IN docs/terms", "docs/terms")],
)
def test_installed_files_conclude_what_the_statement_leaves_open(bench, stated, file):
    install(bench, stated, {file: APACHE})
    [found] = bench.resolve(npm("zq@1.0.0", stated), offline=True)
    assert found.concluded.expression == "Apache-2.0"
    assert (found.concluded.source, found.concluded.location.path) == ("installed", f"node_modules/zq/{file}")


def test_a_registrys_archive_concludes_and_is_fetched_once(bench, public):
    public.add_npm("zq@1.0.0", "Apache", {"LICENSE": APACHE})
    public.add_crate("zq-rs@1.0.0", None, {"legal/terms": APACHE}, 'license-file = "legal/terms"\n')
    public.add_wheel("zq-py@1.0", ["License-File: sub/terms"], {"licenses/sub/terms": APACHE})
    packages = (npm("zq@1.0.0", "Apache"), cargo("zq-rs@1.0.0"), pypi("zq-py@1.0"))
    for _ in range(2):
        public.requests.clear()
        assert [found.concluded.expression for found in bench.resolve(*packages)] == ["Apache-2.0"] * 3
    assert public.asked == []


def test_a_text_is_matched_once_for_each_matcher_and_threshold(bench, monkeypatch):
    install(bench, None, {"LICENSE": APACHE})
    thresholds, conclude = [], detection.conclude

    def counted(files, threshold):
        thresholds.append(threshold)
        return conclude(files, threshold)

    monkeypatch.setattr(detection, "conclude", counted)
    for threshold in (0.85, 0.85, 0.9):
        assert bench.local(npm("zq@1.0.0"), threshold=threshold).endswith("Apache-2.0")
    monkeypatch.setattr(detection, "matcher_version", lambda: "next")
    bench.local(npm("zq@1.0.0"))
    assert thresholds == [0.85, 0.9, 0.85]


def test_a_whole_text_in_pythons_license_field(bench):
    field = "License: " + textwrap.indent(APACHE.strip(), " " * 8, lambda _: True).lstrip()
    path = ".venv/lib/python3.12/site-packages/zq-1.0.dist-info/METADATA"
    bench.write({path: core_metadata("zq@1.0", [field])})
    [found] = bench.resolve(pypi("zq@1.0"), offline=True)
    assert (found.concluded.expression, found.concluded.location) == ("Apache-2.0", Location(path, 4))


def test_a_failed_fetch_leaves_the_statement_and_is_tried_again(bench, public):
    public.add_npm("zq@1.0.0", "Apache", {"LICENSE": APACHE})
    public.faults[TARBALL] = [Reply(403)]
    [found] = bench.resolve(npm("zq@1.0.0"))
    assert (found.declared.claims[0].text, found.concluded) == ("Apache", None)
    assert bench.codes == ["license-files-unread"]
    assert bench.license(npm("zq@1.0.0")).endswith("-> Apache-2.0")


@pytest.mark.parametrize("path", ["missing.txt", "../other/LICENSE", "../../../home/LICENSE", "{home}/LICENSE"])
def test_no_other_file_stands_in_for_the_one_pointed_at(bench, path):
    path = path.format(home=bench.home)
    bench.write_home({"LICENSE": APACHE})
    install(bench, f"SEE LICENSE IN {path}", {"LICENSE": APACHE, "../other/LICENSE": APACHE})
    manifest = crate_manifest("zq@1.0.0", None, f"license-file = {json.dumps(path)}")
    bench.write({"vendor/zq/Cargo.toml": manifest, "vendor/other/LICENSE": APACHE})
    assert bench.licenses(npm("zq@1.0.0"), cargo("zq@1.0.0"), offline=True) == ["NOASSERTION (installed)"] * 2


def test_a_link_out_of_the_package_is_not_read(bench):
    install(bench, None, {"../../LICENSE": APACHE})
    (bench.root / "node_modules/zq/LICENSE").symlink_to(bench.root / "LICENSE")
    assert bench.local(npm("zq@1.0.0")) == "NOASSERTION (installed)"
    assert "leads out of" in bench.diagnostics[0].message


def test_an_oversized_license_file_is_not_passed_over(bench):
    install(bench, None, {"LICENSE": APACHE, "COPYING": bytes(limits.LICENSE_FILE + 1)})
    assert bench.local(npm("zq@1.0.0")) == "NOASSERTION (installed)"
    assert "over the limit of 4 MiB" in bench.diagnostics[0].message


def test_an_archive_full_of_license_files_is_refused(bench, public):
    public.add_npm("zq@1.0.0", None, {f"LICENSE-{number}": bytes(limits.LICENSE_FILE) for number in range(6)})
    assert bench.license(npm("zq@1.0.0")) == "NOASSERTION (registry)"
    assert "2,000 files or 16 MiB" in bench.diagnostics[0].message


def test_deep_reports_a_contradiction_and_what_it_could_not_read(bench):
    install(bench, "MIT", {"LICENSE": APACHE})
    assert bench.local(npm("zq@1.0.0", "MIT")) == "MIT (lockfile)"
    found = bench.licenses(npm("zq@1.0.0", "MIT"), npm("gone@1.0.0", "MIT"), offline=True, deep=True)
    assert found == ["MIT (lockfile) -> Apache-2.0", "MIT (lockfile)"]
    assert sorted(bench.codes) == ["license-contradiction", "license-files-unread"]
    bench.local(npm("zq@1.0.0", "Apache-2.0"), deep=True)
    assert bench.codes == []


def test_license_files_for_notices(bench, public):
    public.add_npm("zq@1.0.0", "MIT", {"LICENSE": "a", "NOTICE": "b", "license.js": "c", "docs/extra": "d"})
    zq = npm("zq@1.0.0", "MIT")
    assert "offline" in bench.files(zq, offline=True).reason
    assert bench.files(zq) == bench.files(zq, offline=True) == {"LICENSE": "a", "NOTICE": "b"}
    assert bench.files(zq, also=["docs/extra", "../x"]) == {"LICENSE": "a", "NOTICE": "b", "docs/extra": "d"}


@pytest.mark.parametrize(
    "stated",
    ["GPL-3.0-only AND", "(GPL-2.0 with Classpath-exception-2.0", "(" * 65 + "GPL-3.0" + ")" * 65, "GPL-3.0 & " * 2000],
    ids=["malformed", "unclosed", "deep", "long"],
)
def test_no_file_stands_in_for_an_expression_that_cannot_be_read(bench, stated):
    install(bench, stated, {"LICENSE": APACHE})
    assert bench.local(npm("zq@1.0.0")) == "NOASSERTION (installed)"


def test_a_link_that_loops_hides_no_license_file(bench):
    install(bench, "MIT", {"LICENSE": APACHE})
    (bench.root / "node_modules/zq/loop").symlink_to("loop")
    assert bench.local(npm("zq@1.0.0"), deep=True) == "MIT (installed) -> Apache-2.0"


@pytest.mark.parametrize(
    ("stated", "concluded"),
    [
        ("GPL-3.0 or commercial, contact us", "Apache-2.0 AND NOASSERTION"),
        ("Not MIT or Apache-2.0", "Apache-2.0 AND NOASSERTION"),
        ("Mostly the same as Apache.", "Apache-2.0"),
        ("Ask the authors", "Apache-2.0"),
    ],
)
def test_files_settle_a_phrase_only_if_they_show_what_it_mentions(bench, stated, concluded):
    install(bench, stated, {"LICENSE": APACHE})
    assert bench.local(npm("zq@1.0.0")) == f"NOASSERTION (installed) -> {concluded}"
