import cmarkgfm
import pytest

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
