"""How the terminal, the annotations and the comment tell one finding. The results are built by hand."""

import re
from html import unescape

import cmarkgfm
import pytest
from cmarkgfm.cmark import Options

from licet.ecosystems.common.public_hosts import download_server, package_page, public_host
from licet.model.diagnostics import Location
from licet.model.fixes import Fix
from licet.model.licenses import Part, Passage, Unresolved
from licet.model.packages import Chain, Origin, Package, Requirement
from licet.model.results import Option, PackageResult, Previous, ProjectResult, Report, Violation
from licet.pipeline import Settings
from licet.reports import annotating, github, markdown, obligations, text, way_out
from licet.reports.markdown_escaping import escape_sentence

GPL = "GPL-2.0-only"
FILES = "https://github.example.test/acme/shop/blob/0123abc"
RENDERERS = pytest.mark.parametrize("render", [text.render, github.render, markdown.render])


def denied(name="zq", version="1.0.0", license=GPL, **fields):
    package = Package("npm", name, version, Location("package-lock.json", 7), direct="via" not in fields, **fields)
    option = Option((license,), "denied", (Violation(license, "denied", "denied", f"{license} is denied"),))
    return PackageResult(package, "denied", True, license, options=(option,), own_expression=license)


def allowed(name):
    result = denied(name, license="MIT")
    return result._replace(verdict="allowed", blocking=False, options=(Option(("MIT",), "allowed"),))


def report_of(*results, **fields):
    project = ProjectResult("package-lock.json", "npm", (), None, None, results, **fields)
    return Report("denied", int(any(result.blocking for result in results)), (project,))


def as_html(comment):
    return cmarkgfm.github_flavored_markdown_to_html(comment, options=Options.CMARK_OPT_UNSAFE)


def words_of(render, report):
    """What a reader sees."""
    if render is markdown.render:
        return unescape(re.sub("<.*?>", "", as_html(render(report))))
    return render(report)


@RENDERERS
def test_only_the_parts_that_cause_a_finding_are_named(render):
    parts = (
        Part("libz/LICENSE", 1, "Zlib", "libz"),
        Part("either/LICENSE", 1, f"ISC OR {GPL}", "either"),
        Part("libzq/COPYING", 1, "GPL-2.0-or-later", "libzq"),
    )
    options = []
    for license in (GPL, "GPL-3.0-only"):
        violations = denied(license=license).options[0].violations
        options += [Option(("MIT", "Zlib", more, license), "denied", violations) for more in ("ISC", "0BSD")]
    result = denied("zq-sys")._replace(expression=f"MIT AND Zlib AND {GPL}", own_expression="MIT", parts=parts)
    shown = words_of(render, report_of(result._replace(options=tuple(options))))

    assert "bundles libzq under GPL-2.0-or-later (libzq/COPYING:1)" in shown
    assert "Zlib (" not in shown and "either" not in shown
    assert "option 2 of 4" not in shown and "option 3 of 4" in shown


@RENDERERS
def test_unclear_text_is_quoted_with_its_place_and_within_bounds(render):
    passages = [Passage("LICENSE", 24, "Ask\n@acme/legal \x1b[2J first. " + "word " * 500)]
    passages += [Passage("NOTICE", line, "More.") for line in range(1, 6)]
    option = Option(("MIT",), "review", (Violation("NOASSERTION", "review", "unclear", "it may add a term"),))
    result = allowed("zq")._replace(verdict="review", options=(option,), unclear=tuple(passages))
    shown = words_of(render, report_of(result))

    assert re.search(r'LICENSE:24: "?Ask @acme/legal \\x1b\[2J first\. (word ){20,40}\w*\.\.\.', shown)
    assert "3 more passages" in shown
    assert "If it adds no term" in shown


@RENDERERS
def test_a_finding_names_its_first_members(render):
    result = denied(members=(".", "apps/api", "apps/web", "libs/a", "libs/b"))
    assert "for the root, apps/api, apps/web and 2 more" in words_of(render, report_of(result))


@RENDERERS
def test_the_builds_of_one_library_are_one_finding(render):
    platforms = ("darwin-arm64", "linux-x64", "linuxmusl-x64")
    builds = [denied(f"@zq/vips-{each}", is_platform_build=True, via=Chain("zq@2.0.0")) for each in platforms]
    others = [denied("@zq/vips-win32-x64", "0.9.0", is_platform_build=True), denied("@zq/vips-linux-tools")]
    shown = words_of(render, report_of(*builds, *others))

    assert "@zq/vips-* 1.0.0" in shown
    assert "3 platform builds: darwin-arm64, linux-x64, linuxmusl-x64" in shown
    assert "@zq/vips-linux-x64 1.0.0" not in shown
    assert "@zq/vips-win32-x64 0.9.0" in shown and "@zq/vips-linux-tools 1.0.0" in shown
    assert "5 denied" in shown


@RENDERERS
def test_what_only_other_platforms_install_is_one_finding(render):
    results = []
    for number in range(60):
        note = f"it is only for system {number}"
        package = denied(f"zq{number % 6}-linux-arm-{number}", f"1.{number % 6}", other_platform=note).package
        results.append(PackageResult(package, "review", False, unresolved=Unresolved("not here", "lock"), note=note))
    shown = words_of(render, report_of(*results))

    assert "60 packages for other platforms" in shown
    assert "zq0-*, zq1-*, zq2-*, zq3-*, zq4-* and 1 more" in shown
    assert shown.count("not here") <= 2  # an annotation has it in its title too


@RENDERERS
def test_the_source_of_versions_is_told(render):
    report = report_of(allowed("zq"), versions_from="the installed environment")
    assert "The versions for package-lock.json come from the installed environment." in words_of(render, report)


@RENDERERS
def test_a_relicense_is_told_once_and_one_option_is_not_counted(render):
    relicensed = denied(version="2.0.0")._replace(change="relicensed", previous=Previous("1.0.0", "MIT"))
    shown = words_of(render, report_of(relicensed))
    assert shown.count("1.0.0 was under MIT") == 1
    assert "1 of" not in shown


def test_an_unconfirmed_license_is_not_blamed():
    result = allowed("zq")._replace(verdict="review", note="its license could not be confirmed")
    shown = text.render(report_of(result))
    assert "MIT is allowed" not in shown
    assert "next: Confirm its license at its source" in shown


def test_a_manifests_annotation_has_the_reason_and_the_next_step():
    result = denied(via=Chain("zq-ui@1.0.0"), required_by=Requirement("package.json", "zq-ui"))
    [annotation] = annotating.for_manifests([result], lambda _: Location("package.json", 3))
    assert annotation.message.splitlines() == [
        f"zq 1.0.0 is denied: {GPL} (package-lock.json:7)",
        f"Why: {GPL} is denied",
        "Replace zq-ui@1.0.0, which brings it in, or record an exception in the policy.",
        'To accept it, with the flags of this check: licet accept zq --reason "..."',
    ]


def test_the_commands_repeat_the_runs_paths_and_flags():
    settings = Settings(paths=["my app"], policy="rules.toml", offline=True, deep=True)
    assert [step.command for step in way_out.steps(report_of(denied()), settings)] == [
        "licet fix 'my app' --policy=rules.toml --deep",
        "licet accept zq '--path=my app' --policy=rules.toml --offline --deep --reason \"...\"",
    ]


def test_the_command_accepts_no_finding_that_does_not_block():
    old = denied(version="0.9.0")._replace(blocking=False, preexisting=True)
    assert way_out.steps(report_of(denied(), old))[-1].command == 'licet accept pkg:npm/zq@1.0.0 --reason "..."'
    many = [denied(f"zq{number}") for number in range(30)]
    assert way_out.steps(report_of(*many))[-1].command == 'licet accept --all --reason "..."'
    assert way_out.steps(report_of(*many, old))[-1].sentence.startswith("To accept the first 20 of 30 packages")


def test_fix_is_offered_only_where_there_are_other_versions():
    from_git = denied(origin=Origin("git", "https://git.example.test/zq"))
    gem = denied()._replace(package=denied().package._replace(ecosystem="gem"))
    assert "licet fix" not in text.render(report_of(from_git)) + text.render(report_of(gem))


def test_the_table_links_the_package_the_license_and_the_line():
    comment = markdown.render(report_of(denied("@zq/plot", via=Chain("zq-ui@1.0.0"))), files_url=FILES)
    assert comment.split("\n\n")[2].splitlines()[2].split(" | ") == [
        f"| [`@zq/plot 1.0.0`](https://{public_host('npm')}/package/@zq/plot/v/1.0.0)",
        f"[`{GPL}`](https://spdx.org/licenses/{GPL}.html)<br><sub>asks for {obligations.asks_for(GPL)}</sub>",
        f"**Blocks:** `{GPL}` is denied",
        f"`zq-ui@1.0.0`<br><sub>[`package-lock.json:7`]({FILES}/package-lock.json#L7)</sub> |",
    ]


@pytest.mark.parametrize(
    "trick", ["x) [a](//evil.example.test", "../../evil", "a | b \\| c", '"@admins `a" @admins`', "a\n\n# @admins"]
)
def test_hostile_values_are_in_no_link_and_break_no_cell(trick):
    results = [denied(trick), denied(version=trick), denied(license=trick), denied(members=(trick,), via=Chain(trick))]
    results.append(denied()._replace(parts=(Part(trick, 1, GPL, trick),)))
    fixes = [Fix(trick, trick, trick, f"npm install '{trick}'")]
    html = as_html(markdown.render(report_of(*results), fixes=fixes, files_url=FILES))

    known = {
        package_page("npm", "zq", "1.0.0"),
        f"https://spdx.org/licenses/{GPL}.html",
        f"{FILES}/package-lock.json#L7",
    }
    assert set(re.findall(r'href="(.*?)"', html)) == known
    assert html.count("package-lock.json:7</code></a></sub></td>") == len(results)
    assert not re.search("@|evil[.]", re.sub(r"<code.*?</code>|<.*?>", "", html, flags=re.DOTALL))


def test_a_path_is_quoted_in_its_link_and_one_outside_the_repository_has_none():
    def links(path):
        result = denied()._replace(package=denied().package._replace(location=Location(path, 2)))
        return re.findall(f'href="{FILES}(.*?)"', as_html(markdown.render(report_of(result), files_url=FILES)))

    assert links("a (b)#c/uv.lock") == ["/a%20%28b%29%23c/uv.lock#L2"]
    assert links("../uv.lock") == []


def test_only_a_package_of_the_public_registry_has_a_page():
    assert package_page("npm", "zq", "1.0.0", download_server("npm")) == package_page("npm", "zq", "1.0.0")
    assert package_page("npm", "zq", "1.0.0", "https://npm.example.test/") is None
    assert package_page("generic", "zq", "1.0.0") is None
    for ecosystem, name in [("cargo", "zq"), ("pypi", "zq"), ("maven", "org.zq:zq"), ("golang", "example.test/zq")]:
        assert re.fullmatch(rf"https://{public_host(ecosystem)}/.*zq.1\.0/?", package_page(ecosystem, name, "1.0"))


def test_removed_packages_and_fixed_findings_are_shown():
    report = report_of(allowed("zq"), removed=(denied("zq-old"), allowed("zq-gone")), fixed=(denied("zq-old"),))
    comment = markdown.render(report)
    assert f"### Fixed\n\n- `zq-old 1.0.0` (`{GPL}`) was denied\n" in comment
    assert f"2 packages removed</summary>\n\n- `{GPL}` (1): `zq-old@1.0.0`\n- `MIT` (1): `zq-gone@1.0.0`\n" in comment
    assert text.render(report).startswith("fixed: zq-old 1.0.0\n")


def test_fixes_take_the_place_of_the_advice_to_look_for_them():
    fixes = [Fix("zq-b", "1.0.0", None, None), Fix("zq", "1.0.0", "1.4.0", "npm install zq@1.4.0")]
    comment = markdown.render(report_of(denied(), denied("zq-b")), fixes=fixes)
    assert "1 fix found</summary>\n\nMove `zq 1.0.0` to `1.4.0`:\n\n```sh\nnpm install zq@1.4.0\n```" in comment
    assert "No version of `zq-b 1.0.0` was found that passes." in comment
    assert "licet fix" not in comment


def test_a_fix_by_the_direct_dependency_says_what_it_clears():
    fix = Fix("zq-ui", "1.0.0", "2.0.0", None, step="pin it", expression="MIT", clears="zq@1.0.0")
    comment = markdown.render(report_of(denied(via=Chain("zq-ui@1.0.0"))), fixes=[fix])
    assert "Move `zq-ui 1.0.0` to `2.0.0` (`MIT`), which does without `zq@1.0.0`: pin it\n" in comment
    assert "licet fix" not in comment


@pytest.mark.parametrize("is_accepted", [False, True])
def test_the_comment_says_who_approves_and_repeats_no_advice_that_was_followed(is_accepted):
    comment = markdown.render(report_of(denied()), approval=markdown.Approval(["acme/legal"], is_accepted))
    assert "counts only once `@acme/legal` approves the latest commit" in comment
    assert ("licet accept" in comment) is not is_accepted
    assert ("record an exception" in comment) is not is_accepted


def test_a_comment_that_is_cut_keeps_its_folds_closed():
    report = report_of(*(denied(f"zq{number}")._replace(change="added") for number in range(500)))
    comment = markdown.render(report, 10_000)
    assert len(comment.encode()) <= 10_000
    assert comment.count("<details>") == comment.count("</details>") == 3
    assert f"Left out to fit: {500 - comment.count('**Blocks:**')} more" in comment


def test_a_code_span_holds_one_value():
    assert (
        escape_sentence("zq-a 1.0: GPL-3.0-only (category:x), a-b")
        == "`zq-a 1.0`: `GPL-3.0-only` (`category:x`), `a-b`"
    )


@pytest.mark.parametrize(
    ("term", "words"),
    [
        ("0BSD", "nothing"),
        ("MIT", "attribution"),
        ("MPL-2.0", "changes to it"),
        ("GPL-2.0-only WITH Classpath-exception-2.0", "changes to it"),
        ("GPL-3.0-only", "the work that includes it"),
        ("AGPL-3.0-only", "over a network"),
        ("BUSL-1.1", "limits on use"),
    ],
)
def test_what_a_license_asks_for(term, words):
    assert obligations.asks_for(term).endswith(words)


@RENDERERS
def test_a_part_whose_best_option_is_for_review_is_named(render):
    for_review = Violation("MPL-2.0", "review", "review", "MPL-2.0 needs review")
    options = (Option(("MIT", "MPL-2.0"), "review", (for_review,)), denied().options[0])
    part = Part("libzq/LICENSE", 1, f"MPL-2.0 OR {GPL}", "libzq")
    result = denied("zq-sys")._replace(verdict="review", own_expression="MIT", parts=(part,), options=options)
    assert "bundles libzq" in words_of(render, report_of(result))
