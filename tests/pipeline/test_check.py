import hashlib
import json

import pytest

import licet
from tests.support.samples import npm, policy

GPL = "GPL-3.0-only"


def verdicts(done):
    return {label: package["verdict"] for label, package in done.packages.items()}


def codes(done):
    return [diagnostic["code"] for diagnostic in done.report["diagnostics"]]


def test_the_json_report(project):
    packages = {"dashboard@1.0.0": "MIT", "chart@2.1.0": "(GPL-3.0 OR BUSL-1.1)"}
    project.write(npm(packages, needs={"dashboard": ["chart"]}) | policy(allow=["MIT", GPL], outbound="MIT"))
    done = project.check()
    chart = done.packages["chart@2.1.0"]
    lines = (project.root / "package-lock.json").read_text().splitlines()
    assert (done.returncode, done.report["schema"], done.report["verdict"]) == (1, 1, "denied")
    assert done.report["projects"][0]["combinations"] == "0"
    assert done.report["projects"][0]["outbound"] == {"expression": "MIT", "viable": []}
    assert (chart["purl"], chart["direct"], chart["via"]) == ("pkg:npm/chart@2.1.0", False, ["dashboard@1.0.0"])
    assert "node_modules/chart" in lines[chart["location"]["line"] - 1]
    [statement] = chart["licenses"]
    assert (statement["raw"], statement["tree"]) == ("(GPL-3.0 OR BUSL-1.1)", {"or": [GPL, "BUSL-1.1"]})
    assert (statement["type"], statement["source"]) == ("declared", "lockfile")
    assert '"license"' in lines[statement["location"]["line"] - 1]
    reasons = [(v["license"], v["reason"]) for option in chart["options"] for v in option["violations"]]
    assert reasons == [(GPL, "incompatible"), ("BUSL-1.1", "unlisted")]
    assert project.check().stdout == done.stdout


@pytest.mark.parametrize(
    ("licenses", "keys", "fail_on", "code"),
    [
        (["MPL-2.0"], {}, "deny", 0),
        (["MPL-2.0"], {}, "review", 1),
        ([GPL], {}, "never", 0),
        ([None], {}, "deny", 2),
        ([None], {}, "never", 2),
        ([None, GPL], {}, "deny", 1),
        ([None], {"unresolved": "review"}, "deny", 0),
        ([None], {"unresolved": "review"}, "review", 1),
    ],
)
def test_exit_codes(project, licenses, keys, fail_on, code):
    project.write(npm({f"p{n}@1.0.0": license for n, license in enumerate(licenses)}))
    project.write(policy(allow=["MIT"], review=["MPL-2.0"], **keys))
    assert project.check("--fail-on", fail_on).returncode == code


@pytest.mark.parametrize(("dev", "verdict"), [("check", "denied"), ("review", "review"), ("skip", "skipped")])
def test_dev_dependencies(project, dev, verdict):
    project.write(npm({"tool@1.0.0": GPL, "lib@1.0.0": GPL}, dev=["tool"]) | policy(allow=["MIT"], dev=dev))
    assert verdicts(project.check()) == {"tool@1.0.0": verdict, "lib@1.0.0": "denied"}


@pytest.mark.parametrize(
    ("own", "expected"),
    [
        (None, {"Apache-2.0": "allowed", "MPL-2.0": "review", GPL: "denied", "BUSL-1.1": "denied"}),
        ("MIT", {GPL: "denied", "ODbL-1.0": "denied", "GPL-2.0-only WITH Classpath-exception-2.0": "review"}),
        ("UNLICENSED", {"MIT": "allowed", "LGPL-3.0-only": "review", GPL: "denied"}),
        ("GPL-3.0-or-later", {GPL: "allowed", "GPL-2.0+": "allowed", "GPL-2.0-only": "denied", "AGPL-3.0": "review"}),
        ("GPL-2.0-only", {"Apache-2.0": "denied"}),
    ],
)
def test_the_built_in_policy_goes_by_the_manifests_license(project, own, expected):
    project.write(npm({f"p{n}@1.0.0": license for n, license in enumerate(expected)}, own_license=own))
    assert verdicts(project.check()) == {f"p{n}@1.0.0": verdict for n, verdict in enumerate(expected.values())}


def test_each_project_of_a_monorepo_has_its_own_policy_and_outbound(project):
    project.write(npm({"lib@1.0.0": GPL}, own_license=GPL, folder="app/") | policy(outbound="auto"))
    project.write(npm({"lib@1.0.0": GPL}, own_license="MIT", folder="sdk/"))
    project.write(npm({"lib@1.0.0": GPL}, folder="tool/") | {"tool/licet.toml": f'review = ["{GPL}"]'})
    found = {p["lockfile"].split("/")[0]: p["verdict"] for p in project.check().report["packages"]}
    assert found == {"app": "allowed", "sdk": "denied", "tool": "review"}


def test_auto_without_a_license_in_the_manifest_is_no_pass(project):
    done = project.write(npm({"lib@1.0.0": GPL}) | policy(outbound="auto")).check()
    assert (done.returncode, codes(done)) == (2, ["no-outbound"])


def test_allowing_a_license_is_not_offered_where_it_would_still_be_incompatible(project):
    done = project.write(npm({"lib@1.0.0": GPL}) | policy(deny=[GPL], outbound="MIT")).check()
    [violation] = done.packages["lib@1.0.0"]["options"][0]["violations"]
    assert (violation["reason"], violation["rule"]["line"]) == ("incompatible", 1)
    assert violation["message"].startswith(f"{GPL} is denied; {GPL} is incompatible with the project's MIT")
    assert not any(sentence.startswith("Allowing") for sentence in done.report["advice"])


def test_or_later_narrows_and_says_so(project):
    done = project.write(npm({"lib@1.0.0": "Apache-2.0"}) | policy(outbound="GPL-2.0-or-later")).check()
    assert (done.returncode, done.report["projects"][0]["outbound"]["viable"]) == (0, [GPL])
    assert f"viable only as {GPL}: GPL-2.0-only is ruled out by lib@1.0.0" in done.stderr


def test_packages_that_pull_in_opposite_directions_are_named(project):
    project.write(npm({"new@1.0.0": "Apache-2.0", "old@1.0.0": "GPL-2.0-only"}) | policy(outbound="GPL-2.0-or-later"))
    done = project.check()
    assert (done.returncode, done.report["projects"][0]["outbound"]["viable"]) == (1, [])
    assert f"GPL-2.0-only is ruled out by new@1.0.0; {GPL} is ruled out by old@1.0.0" in done.stderr


def test_one_bad_lockfile_fails_the_run_and_hides_no_other(project):
    done = project.write(
        npm({"lib@1.0.0": GPL}, folder="a/") | {"b/package-lock.json": '{"lockfileVersion": 3,'}
    ).check()
    assert (done.returncode, verdicts(done)) == (2, {"lib@1.0.0": "denied"})
    assert "b/package-lock.json:1" in done.stderr


@pytest.mark.parametrize(("path", "says"), [(".", "no lockfile found"), ("gone", "no such file or folder")])
def test_nothing_to_check_is_no_pass(project, path, says):
    done = project.check(path)
    assert (done.returncode, done.report["verdict"]) == (2, "unresolved")
    assert says in done.stderr


def test_an_excluded_fixture_is_not_read_nor_is_its_policy(project):
    project.write(npm({"lib@1.0.0": "MIT"}) | policy(allow=["MIT"], exclude=["tests/**"]))
    project.write({"tests/bad/package-lock.json": "{", "tests/bad/licet.toml": "alow = 1"})
    assert project.check().returncode == 0
    named = project.check("tests/bad/package-lock.json")
    assert (named.returncode, codes(named)) == (0, ["excluded"])


def test_paths_are_relative_to_the_repository_from_any_folder(project):
    project.commit(npm({"lib@1.0.0": GPL}, folder="web shop/ü/") | policy(allow=[GPL]))
    done = project.check(".", "package-lock.json", cwd="web shop/ü")
    assert [(p["location"]["path"], p["verdict"]) for p in done.report["packages"]] == [
        ("web shop/ü/package-lock.json", "allowed")
    ]


def test_a_manifest_stands_for_the_lockfile_beside_it(project):
    project.write(npm({"lib@1.0.0": GPL}, folder="web/"))
    assert verdicts(project.check("web/package.json")) == {"lib@1.0.0": "denied"}


def test_idle_policy_entries_are_reported(project):
    tables = "".join(
        f'[[exceptions]]\npackage = "pkg:npm/{name}"\nallow = ["{GPL}"]\n{more}\n'
        for name, more in [("used", ""), ("gone", ""), ("relicensed", ""), ("late", "expires = 2020-01-01")]
    )
    tables += '[[clarifications]]\npackage = "pkg:npm/gone"\nlicense = "MIT"\n'
    project.write(
        npm({"used@1.0.0": GPL, "relicensed@1.0.0": "MIT", "late@1.0.0": GPL}) | policy(tables, allow=["MIT"])
    )
    done = project.check()
    assert [(d["code"], d["location"]["line"]) for d in done.report["diagnostics"]] == [
        ("unused-exception", 7),
        ("unused-exception", 11),
        ("expired-exception", 15),
        ("unused-clarification", 20),
    ]
    assert codes(project.check("package-lock.json")) == ["expired-exception"]


def test_a_policy_that_allows_everything_is_called_out(project):
    assert codes(project.write(npm({"lib@1.0.0": GPL}) | policy(dev="skip")).check()) == ["empty-policy"]


def test_a_clarification_outranks_the_lockfile(project):
    clarification = '[[clarifications]]\npackage = "pkg:npm/lib"\nversions = "<2"\nlicense = "isc and zlib"\n'
    project.write(npm({"lib@1.0.0": GPL}) | policy(clarification, allow=["ISC", "Zlib"]))
    [statement] = project.check().packages["lib@1.0.0"]["licenses"]
    assert [statement[key] for key in ("expression", "type", "source")] == [
        "ISC AND Zlib",
        "concluded",
        "clarification",
    ]
    assert verdicts(project.write(npm({"lib@2.0.0": GPL})).check()) == {"lib@2.0.0": "denied"}


def test_a_pinned_clarification_lapses_when_the_text_changes(project):
    terms, declared = "Use it as you please.\n", "SEE LICENSE IN TERMS"
    pin = f'file = "TERMS"\nsha256 = "{hashlib.sha256(terms.encode()).hexdigest()}"\n'
    project.write(npm({"lib@1.0.0": declared}))
    project.write(policy(f'[[clarifications]]\npackage = "pkg:npm/lib"\nlicense = "MIT"\n{pin}', allow=["MIT"]))
    unread = project.check()
    assert (unread.returncode, codes(unread)) == (1, ["stale-clarification"])

    manifest = json.dumps({"name": "lib", "version": "1.0.0", "license": declared})
    project.write({"node_modules/lib/package.json": manifest, "node_modules/lib/TERMS": terms})
    assert project.check().returncode == 0
    changed = project.write({"node_modules/lib/TERMS": "Pay first.\n"}).check()
    assert (changed.returncode, codes(changed)) == (1, ["stale-clarification"])


def test_huge_counts_and_expressions(project):
    pairs = " AND ".join(f"(LicenseRef-a{n} OR LicenseRef-b{n})" for n in range(40))
    project.write(npm({f"p{n}@1.0.0": pairs for n in range(400)}) | policy(allow=["LicenseRef-*"]))
    done = project.check()
    count = done.report["projects"][0]["combinations"]
    assert (len(count), int(count[-9:])) == (4817, pow(2, 16_000, 10**9))
    assert (len(done.packages["p0@1.0.0"]["options"]), done.packages["p0@1.0.0"]["options_truncated"]) == (64, True)


def test_the_python_api_returns_the_json_report(project, monkeypatch):
    project.write(npm({"lib@1.0.0": GPL}))
    monkeypatch.chdir(project.root)
    assert licet.check(offline=True) == project.check().report
    assert licet.normalize("Apache 2.0 or gplv2+") == "Apache-2.0 OR GPL-2.0-or-later"
    with pytest.raises(licet.LicetError, match="no policy file"):
        licet.check(policy="gone.toml", offline=True)


@pytest.mark.parametrize(
    "text", ["(" * 5000 + "MIT" + ")" * 5000, "(" * 9000 + "MIT" + ")" * 9000, "MIT OR " * 3000 + "MIT"], ids=len
)
def test_an_expression_over_a_limit_is_not_read_as_a_pasted_license(project, text):
    package = project.write(npm({"a@1.0.0": text})).check().packages["a@1.0.0"]
    assert (package["expression"], package["verdict"]) == ("NOASSERTION", "denied")


def test_the_most_specific_clarification_holds(project):
    stated = {"zq-*": "MIT", "zq-chart": "ISC", "zq-chart@2.0.0": "JSON"}
    tables = "".join(f'[[clarifications]]\npackage = "pkg:npm/{n}"\nlicense = "{text}"\n' for n, text in stated.items())
    project.write(policy(tables, allow=["MIT"]))
    for label, expression in {"zq-map@1.0.0": "MIT", "zq-chart@1.0.0": "ISC", "zq-chart@2.0.0": "JSON"}.items():
        assert project.write(npm({label: None})).check().packages[label]["expression"] == expression
