import json

import cmarkgfm
import pytest

from licet.analysis.standard_texts import standard_texts
from licet.detection.corpus import spdx_entries
from licet.expressions.catalog import license_ids
from tests.support.exports import cargo, installed, npm_with_texts
from tests.support.registry import Registry
from tests.support.samples import npm, policy

RULE = "=" * 80


def notices(project, *arguments):
    return project.licet("notices", "--offline", *arguments)


def test_each_shipped_package_with_its_texts_and_identical_texts_once(project):
    licenses = {"zq-b@1.0.0": "MIT OR ISC", "zq-a@1.0.0": "Apache-2.0", "zq-dev@1.0.0": "MIT", "zq-own@1.0.0": None}
    project.write(npm(licenses, dev=["zq-dev"]) | policy(allow=["ISC", "MIT", "Apache-2.0"], ignore=["pkg:npm/zq-own"]))
    project.write(installed("zq-a@1.0.0", "Apache-2.0", {"LICENSE": "Shared\n  terms\n", "NOTICE": "Made by A\n"}))
    project.write(installed("zq-b@1.0.0", "MIT OR ISC", {"COPYING": "Shared\r\n  terms\r\n\r\n"}))
    done = notices(project)
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.split("\n\n")[2:] == [
        f"{RULE}\nPackages\n{RULE}",
        "zq-a 1.0.0: Apache-2.0\n    LICENSE: text 1\n    NOTICE: text 2\n"
        "zq-b 1.0.0: ISC, chosen from MIT OR ISC\n    COPYING: text 1",
        f"{RULE}\nText 1, of:\nzq-a 1.0.0\nzq-b 1.0.0\n{RULE}",
        "Shared\n  terms",
        f"{RULE}\nText 2, of:\nzq-a 1.0.0\n{RULE}",
        "Made by A\n",
    ]


@pytest.mark.parametrize(
    ("expression", "keys", "chosen"),
    [
        ("MIT OR ISC", {"allow": ["category:permissive"]}, "MIT"),
        ("MIT OR ISC", {"allow": ["MIT", "ISC"], "prefer": ["ISC"]}, "ISC"),
        ("MPL-2.0 OR MIT", {"allow": ["MIT"], "review": ["MPL-2.0"], "prefer": ["MPL-2.0"]}, "MIT"),
        ("(MIT AND Zlib) OR ISC", {"allow": ["MIT", "ISC", "Zlib"]}, "ISC"),
        ("Zlib AND (MIT OR ISC)", {"allow": ["ISC", "MIT", "Zlib"]}, "Zlib AND ISC"),
        ("GPL-2.0-or-later", {"allow": ["GPL-3.0-only", "GPL-2.0-only"]}, "GPL-3.0-only"),
        ("Apache-2.0 OR MIT", {"allow": ["Apache-2.0", "MIT"], "outbound": "GPL-2.0-only"}, "MIT"),
    ],
)
def test_the_option_is_a_best_one_by_prefer_then_allow(project, expression, keys, chosen):
    done = notices(project.write(npm_with_texts({"zq-a@1.0.0": expression}) | policy(**keys)))
    assert f"zq-a 1.0.0: {chosen}, chosen from {expression}\n" in done.stdout


def test_the_choice_is_exact_among_more_options_than_a_report_lists(project):
    ids = [id for id in license_ids() if not id.endswith("-or-later")][:60]
    pairs = list(zip(ids[::2], ids[1::2], strict=True))
    expression = " AND ".join(f"({one} OR {other})" for one, other in pairs)
    done = notices(project.write(npm_with_texts({"zq-a@1.0.0": expression}) | policy(prefer=ids[1::2])))
    assert f"zq-a 1.0.0: {' AND '.join(ids[1::2])}, chosen from" in done.stdout


@pytest.mark.parametrize("files", [None, {}, {"NOTICE": "Made by A"}, {"LICENSE": " \n"}])
def test_a_missing_text_is_listed_and_exits_2(project, files):
    project.write(npm({"zq-a@1.0.0": "MIT"}) | ({} if files is None else installed("zq-a@1.0.0", "MIT", files)))
    done = notices(project)
    assert done.returncode == 2
    assert f"Incomplete: license text missing\n{RULE}\n\nzq-a 1.0.0: " in done.stdout
    assert "no license text for zq-a 1.0.0" in done.stderr


def test_a_denied_package_is_not_presented_as_fine(project):
    done = notices(project.write(npm_with_texts({"zq-a@1.0.0": "AGPL-3.0-only OR SSPL-1.0", "zq-b@1.0.0": "MPL-2.0"})))
    assert done.returncode == 1
    assert f"Not cleared by the license policy\n{RULE}\n\nzq-a 1.0.0: AGPL-3.0-only OR SSPL-1.0, denied" in done.stdout
    assert "zq-b 1.0.0: MPL-2.0, pending review" in done.stdout


def test_an_unresolved_package_fails_even_where_a_check_lets_it_pass(project):
    done = notices(project.write(npm({"zq-a@1.0.0": None}) | policy(unresolved="review")))
    assert done.returncode == 2
    assert "zq-a 1.0.0: license unresolved" in done.stdout


def test_an_unreadable_lockfile_is_named_in_the_file(project):
    done = notices(project.write(npm_with_texts({"zq-a@1.0.0": "MIT"}) | {"web/package-lock.json": "{"}))
    assert done.returncode == 2
    assert f"Incomplete: could not be read\n{RULE}\n\nweb/package-lock.json" in done.stdout


def test_a_package_of_two_lockfiles_is_listed_once_with_the_text_that_either_has(project):
    done = notices(project.write(npm_with_texts({"zq-a@1.0.0": "MIT"}) | npm({"zq-a@1.0.0": "MIT"}, folder="web/")))
    assert done.returncode == 0
    assert done.stdout.count("zq-a 1.0.0: MIT") == 1


def test_texts_come_from_the_registry_where_nothing_is_installed(project):
    with Registry() as registry:
        cargo(project, registry, {"zq-a@1.0.0": "MIT"}, files={"zq-a@1.0.0": {"LICENSE-MIT": "Terms of A"}})
        done = project.licet("notices", env=registry.environment())
    assert done.returncode == 0
    assert "Terms of A" in done.stdout


def test_vendored_code_is_credited(project):
    text = "Copyright the authors of zq\nSPDX-License-Identifier: ISC"
    done = notices(project.write({"copied/zq/LICENSE": text} | policy(allow=["ISC"], vendored=["copied/*"])))
    assert done.returncode == 0
    assert "copied/zq: ISC\n" in done.stdout
    assert text in done.stdout


@pytest.mark.parametrize("format", ["markdown", "html"])
def test_names_and_texts_stay_text(project, format):
    label, text = "zq-`<img src=x>@1.0.0", "```\n</pre><script>x</script>\x1b[2J\n"
    project.write(npm({label: "MIT"}) | installed(label, "MIT", {"LICENSE-<i>": text}))
    page = notices(project, "--format", format).stdout
    if format == "markdown":
        page = cmarkgfm.markdown_to_html(page, options=cmarkgfm.Options.CMARK_OPT_UNSAFE)
    assert "zq-`&lt;img src=x&gt; 1.0.0" in page
    assert "```\n&lt;/pre&gt;&lt;script&gt;x&lt;/script&gt;\\x1b[2J" in page
    assert 'href="#text-1"' in page
    assert not any(tag in page for tag in ("<img", "<script", "<i>"))


def without_file(label, license, **manifest):
    """An installed npm package that has nothing but its manifest."""
    name, version = label.split("@")
    fields = {"name": name, "version": version, "license": license, **manifest}
    return {f"node_modules/{name}/package.json": json.dumps(fields)}


def test_a_standard_text_is_marked_and_has_the_manifests_authors(project):
    project.write(npm({"zq-a@1.0.0": "MIT OR GPL-3.0-only", "zq-b@1.0.0": "MIT"}) | without_file("zq-b@1.0.0", "MIT"))
    people = {"author": "Zq Team <team@example.test>", "contributors": [{"name": "Zq Labs"}]}
    refused = notices(project.write(without_file("zq-a@1.0.0", "MIT OR GPL-3.0-only", **people)))
    assert (refused.returncode, "set `standard-texts = true`" in refused.stderr) == (2, True)

    done = notices(project.write(policy("standard-texts = true\n", allow=["MIT"])))
    assert (done.returncode, done.stderr) == (0, "")
    assert "    the standard text of MIT: text 1\n    authors, by its manifest: Zq Team, Zq Labs\n" in done.stdout
    assert "authors: those of zq-b; no names were found" in done.stdout
    heading = "Text 1, the standard text of MIT, for packages that have no license file:\nzq-a 1.0.0\nzq-b 1.0.0\n"
    assert heading in done.stdout
    assert done.stdout.count(spdx_entries()["MIT"].text.strip()[-200:]) == 1
    assert "<year>" not in done.stdout
    assert "Text 2" not in done.stdout


def test_standard_texts_lose_only_a_sample_copyright_line():
    texts = standard_texts(["ISC", "BSD-3-Clause", "GPL-2.0-only WITH Classpath-exception-2.0"])
    assert list(texts) == ["ISC", "BSD-3-Clause", "GPL-2.0-only", "Classpath-exception-2.0"]
    assert texts["GPL-2.0-only"] == spdx_entries()["GPL-2.0-only"].text
    assert "Consortium" not in texts["ISC"]
    assert "<owner>" not in texts["BSD-3-Clause"]
    assert standard_texts(["MIT", "LicenseRef-vague-BSD"]) == {}


def test_the_authors_of_a_crate_come_from_the_registry(project):
    manifest = '[package]\nname = "zq-a"\nversion = "1.0.0"\nlicense = "MIT"\nauthors = ["Zq Team <t@example.test>"]\n'
    with Registry() as registry:
        cargo(project, registry, {"zq-a@1.0.0": "MIT"}, files={"zq-a@1.0.0": {"Cargo.toml": manifest}})
        done = project.write(policy("standard-texts = true\n")).licet("notices", env=registry.environment())
    assert done.returncode == 0
    assert "authors, by its manifest: Zq Team\n" in done.stdout


@pytest.mark.parametrize(("license", "is_installed"), [("MIT", False), ("BSD", True)])
def test_no_standard_text_stands_for_unread_files_or_a_vague_name(project, license, is_installed):
    project.write(npm({"zq-a@1.0.0": license}) | policy("standard-texts = true\n", extends="licet:default"))
    done = notices(project.write(without_file("zq-a@1.0.0", license) if is_installed else {}))
    assert done.returncode == 2
    assert "the standard text of" not in done.stdout


def test_a_supplied_text_serves_only_packages_that_have_none(project):
    table = '[[texts]]\npackage = "pkg:npm/zq-*"\nfile = "texts/zq.txt"\n'
    project.write(npm({"zq-a@1.0.0": "MIT", "zq-b@1.0.0": "MIT"}) | without_file("zq-a@1.0.0", "MIT"))
    project.write(installed("zq-b@1.0.0", "MIT", {"LICENSE": "Terms of B"}) | {"legal/licet.toml": table})
    done = notices(project, "--policy", "legal/licet.toml")
    assert done.returncode == 2
    assert "legal/texts/zq.txt is missing or empty; correct `file` at legal/licet.toml:3" in done.stderr

    done = notices(project.write({"legal/texts/zq.txt": "Terms of zq"}), "--policy", "legal/licet.toml")
    assert done.returncode == 0
    entries = "zq-a 1.0.0: MIT\n    legal/texts/zq.txt, supplied by this project: text 1\n"
    assert entries + "zq-b 1.0.0: MIT\n    LICENSE: text 2\n" in done.stdout
    assert "Terms of zq" in done.stdout


def test_a_readmes_license_section_serves(project):
    readme = f"# zq\n\nHow to use it.\n\n## License\n\n{spdx_entries()['MIT'].text}\n## Thanks\n\nTo all.\n"
    done = notices(project.write(npm({"zq-a@1.0.0": "MIT"}) | installed("zq-a@1.0.0", "MIT", {"README.md": readme})))
    assert done.returncode == 0
    assert "the license section of README.md: text 1" in done.stdout
    assert "How to use it" not in done.stdout
    assert "To all" not in done.stdout


def test_a_parts_text_is_included_and_does_not_stand_for_the_packages_own(project):
    part = "Copyright the authors of libzq\nSPDX-License-Identifier: Zlib"
    project.write(npm({"zq-a@1.0.0": "MIT"}) | installed("zq-a@1.0.0", "MIT", {"vendor/libzq/LICENSE": part}))
    assert notices(project).returncode == 2

    done = notices(project.write(policy("standard-texts = true\n")), "--deep")
    assert done.returncode == 0
    assert part in done.stdout
    assert "bundles libzq under Zlib (vendor/libzq/LICENSE:2)" in done.stdout
    assert "the standard text of MIT" in done.stdout
    assert "the standard text of Zlib" not in done.stdout


@pytest.mark.parametrize("license", ["MIT", None])
def test_another_platforms_build_does_not_stop_it_and_what_does_not_ship_is_left_out(project, license):
    files = npm({"zq@1.0.0": "MIT", "zq-aix-ppc64@1.0.0": license}, needs={"zq": ["zq-aix-ppc64"]})
    lockfile = json.loads(files["package-lock.json"])
    lockfile["packages"]["node_modules/zq-aix-ppc64"] |= {"os": ["aix"], "optional": True}
    project.write(files | {"package-lock.json": json.dumps(lockfile)} | installed("zq@1.0.0", "MIT", {"LICENSE": "T"}))
    done = notices(project)
    assert done.returncode == 0
    assert "lack the texts of zq-aix-ppc64 1.0.0" in done.stderr
    assert f"not covered by this file\n{RULE}\n\nzq-aix-ppc64 1.0.0: " in done.stdout

    done = notices(project.write(policy('[ships]\nplatforms = ["linux-x64"]\n', allow=["MIT"])))
    assert (done.returncode, done.stderr, "zq-aix" in done.stdout) == (0, "", False)


def test_a_workspace_member_gets_only_its_own_packages(project):
    root = {"name": "shop", "workspaces": ["apps/*"]}
    entries = {"": root}
    for name in ("web", "api"):
        manifest = {"name": name, "version": "1.0.0", "dependencies": {f"zq-{name}": "1.0.0"}}
        entries[f"apps/{name}"] = manifest
        entries[f"node_modules/{name}"] = {"resolved": f"apps/{name}", "link": True}
        entries[f"node_modules/zq-{name}"] = {"version": "1.0.0", "license": "MIT"}
        project.write({f"apps/{name}/package.json": json.dumps(manifest)})
    lockfile = {"lockfileVersion": 3, "packages": entries}
    project.write({"package.json": json.dumps(root), "package-lock.json": json.dumps(lockfile)})
    done = notices(project.write(installed("zq-web@1.0.0", "MIT", {"LICENSE": "Terms"})), "apps/web")
    assert (done.returncode, "zq-web" in done.stdout, "zq-api" in done.stdout) == (0, True, False)
