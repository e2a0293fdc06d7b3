import json
import textwrap

from tests.support.samples import npm, policy

GPL2, GPL3, LGPL = "GPL-2.0-only", "GPL-3.0-only", "LGPL-2.1-only"
PROGRAM = npm({"zip@1.0.0": "MIT AND Zlib", "gui@1.0.0": f"Apache-2.0 OR {LGPL}"}) | policy(outbound=GPL2)


def asked(project, *arguments):
    done = project.licet(*arguments, "--offline", "--format", "json")
    return done.returncode, json.loads(done.stdout)


def test_explain_shows_each_stage_of_an_expression(project):
    project.write(policy(allow=["MIT", "Apache-2.0"], review=["GPL-3.0-only"], deny=["GPL-*"]))
    assert project.licet("explain", "mit & Apache-2.0 | GPL-2.0+").stdout == textwrap.dedent("""\
        as written  mit & Apache-2.0 | GPL-2.0+
        normalized  MIT AND Apache-2.0 OR GPL-2.0-or-later
        or-later    MIT AND Apache-2.0 OR GPL-2.0-only OR GPL-3.0-only
        grouped     (MIT AND Apache-2.0) OR GPL-2.0-only OR GPL-3.0-only
        tree        OR(AND(MIT, Apache-2.0), GPL-2.0-only, GPL-3.0-only)
        policy      licet.toml
        bits        0 = MIT, 1 = Apache-2.0, 2 = GPL-2.0-only, 3 = GPL-3.0-only
        allowed     0011
        option 1    0011  MIT AND Apache-2.0: allowed
                      MIT is allowed [licet.toml:1]
                      Apache-2.0 is allowed [licet.toml:1]
        option 2    1000  GPL-3.0-only: review
                      GPL-3.0-only needs review [licet.toml:2]
        option 3    0100  GPL-2.0-only: denied
                      GPL-2.0-only is denied (GPL-*) [licet.toml:3]
        verdict     allowed
        """)


def test_explain_a_package_by_any_of_its_names(project):
    project.write(npm({"dash@1.0.0": "MIT", "@zq/chart@2.0.0": "GPL-3.0"}, needs={"dash": ["@zq/chart"]}))
    for what in ("@zq/chart", "@zq/chart@2.0.0", "pkg:npm/%40zq/chart"):
        [package] = asked(project, "explain", what)[1]["packages"]
        assert (package["via"], package["explanation"]["verdict"]) == (["dash@1.0.0"], "denied")
    text = project.licet("explain", "@zq/chart", "--offline").stdout
    assert "dash@1.0.0 > @zq/chart@2.0.0" in text
    assert "GPL-3.0 (lockfile, package-lock.json:" in text
    typo = project.licet("explain", "dahs", "--offline")
    assert (typo.returncode, "did you mean 'dash'?" in typo.stderr) == (2, True)


def test_a_package_named_like_a_license_is_the_package_unless_told(project):
    project.write(npm({"zlib@1.0.0": "MIT"}))
    assert asked(project, "explain", "zlib")[1]["packages"][0]["expression"] == "MIT"
    assert asked(project, "explain", "zlib", "--expression")[1]["normalized"] == "Zlib"


def test_of_two_combinations_only_the_lgpl_one_passes(project):
    code, report = asked(project.write(PROGRAM), "combinations")
    [found] = report["projects"]
    assert (code, found["total"], found["passing"]) == (0, "2", "1")
    assert [(each["verdict"], each["choices"][0]["licenses"]) for each in found["first"]] == [
        ("allowed", [LGPL]),
        ("denied", ["Apache-2.0"]),
    ]


def test_combinations_are_listed_lazily(project):
    project.write(npm({f"p{n}@1.0.0": "MIT OR MPL-2.0" for n in range(200)}))
    [found] = asked(project, "combinations", "--limit", "2")[1]["projects"]
    assert (found["total"], found["passing"], found["allowed"]) == (str(2**200), str(2**200), "1")
    assert [each["verdict"] for each in found["first"]] == ["allowed", "review"]
    assert "180 more packages with a choice" in project.licet("combinations", "--offline").stdout


def test_outbound_lists_what_the_project_could_ship_under(project):
    project.write(
        npm({"a@1.0.0": "Apache-2.0", "b@1.0.0": "GPL-2.0+", "t@1.0.0": "SSPL-1.0"}, dev=["t"], own_license="MIT")
    )
    code, report = asked(project, "outbound")
    [found] = report["projects"]
    assert (code, found["allowed"], found["review"], found["denied_by_lists"]) == (0, [GPL3], ["AGPL-3.0-only"], [])

    code, report = asked(project, "outbound", "--why-not", GPL2)
    assert (code, [p["purl"] for p in report["projects"][0]["why_not"][0]["packages"]]) == (1, ["pkg:npm/a@1.0.0"])
    text = project.licet("outbound", "--offline", "--why-not", GPL2).stdout
    assert "Apache-2.0 is incompatible with the project's GPL-2.0-only (the OSADL matrix)" in text


def test_outbound_does_not_count_on_an_option_that_the_policy_denies(project):
    project.write(PROGRAM | policy(deny=[LGPL]))
    assert asked(project, "outbound", "--why-not", GPL2)[0] == 1


def test_outbound_is_no_answer_while_a_package_is_unresolved(project):
    code, report = asked(project.write(npm({"a@1.0.0": None})), "outbound")
    assert (code, report["projects"][0]["unresolved"]) == (2, ["pkg:npm/a@1.0.0"])


def test_explaining_under_a_path_that_is_not_there_is_an_error(project):
    done = project.licet("explain", "MIT", "nowhere", "--offline")
    assert (done.returncode, "nowhere: there is no such file or folder" in done.stderr) == (2, True)
    assert project.licet("explain", "MIT", "--offline").returncode == 0


def test_outbound_follows_can_use_and_categories_for_custom_licenses(project):
    rules = policy('[can-use]\nMIT = ["LicenseRef-a"]', allow=["LicenseRef-a", "category:public-domain"])
    project.write(npm({"a@1.0.0": "LicenseRef-a", "b@1.0.0": "Public Domain"}) | rules)
    [found] = json.loads(project.licet("outbound", "--offline", "--format", "json").stdout)["projects"]
    assert found["allowed"] == ["MIT"]
