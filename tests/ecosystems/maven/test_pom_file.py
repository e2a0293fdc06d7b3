import json

import pytest

from licet.ecosystems.maven import effective
from licet.ecosystems.maven.machines import _this_jdk
from tests.ecosystems.maven.poms import (
    bom,
    dependency,
    licensed,
    manages,
    modules,
    needs,
    parent,
    pom,
    profile,
    repository,
    tags,
)
from tests.lockfiles.reading import read, required_at, routes, text_at
from tests.lockfiles.samples.java import MAVEN

MIT = licensed("MIT")
GPL = licensed("GPL-3.0-only")
ONLY_MIT = {"licet.toml": 'allow = ["MIT"]\n'}
IN_PROJECT = tags(repositories=tags(repository=tags(id="own", url="file://${project.basedir}/repo")))


def build(body, published, **files):
    """The files of a project that has its repository in a folder."""
    in_folder = {f"repo{path}": text for path, text in repository(published).items()}
    return {"pom.xml": pom("shop:9", IN_PROJECT + body)} | in_folder | files


def found(files):
    return {label.removeprefix("test.example:"): route for label, route in routes(read(files)).items()}


def messages(files):
    return " ".join(diagnostic.message for diagnostic in read(files).diagnostics)


def install(bench, published):
    bench.write_home({f".m2/repository{path}": text for path, text in repository(published).items()})


def verdicts(done):
    return {label.removeprefix("test.example:"): each["verdict"] for label, each in done.packages.items()}


def codes(done):
    return [each["code"] for each in done.report["diagnostics"]]


@pytest.fixture
def online(project, registry):
    def check(*arguments):
        return project.check(*arguments, env={"LICET_MAVEN_REGISTRY": registry.url}, offline=False)

    return check


def test_each_package_has_its_scope_chain_line_and_requirement():
    lockfile = read(MAVEN)
    assert found(MAVEN) == {
        "web@1.0": "runtime direct",
        "core-web@1.0": "runtime test.example:web@1.0",
        "unit@1.0": "dev direct",
    }
    assert {text_at(MAVEN, each.location) for each in lockfile.packages} == {
        "<module>web</module>",
        "<artifactId>unit</artifactId>",
    }
    manifest, line = required_at(MAVEN, "test.example:core-web@1.0")
    assert (manifest, "<artifactId>web<" in line) == ("web/pom.xml", True)
    assert (lockfile.project, lockfile.version, lockfile.covers) == ("test.example:shop", "9", ("web/pom.xml",))
    assert [(each.folder, each.own_license.claims[0].text) for each in lockfile.members] == [
        (".", "MIT"),
        ("web", "MIT"),
    ]


def test_provided_is_build_and_system_is_a_file_that_ships():
    body = needs(
        dependency("api:1", scope="provided"),
        dependency("driver:2", scope="system", systemPath="${project.basedir}/lib/driver.jar"),
        dependency("tools:8", scope="system", systemPath="${java.home}/../lib/tools.jar"),
    )
    files = build(body, {"api:1": ""})
    assert found(files) == {"api@1": "build direct", "driver@2": "runtime direct"}
    assert read(files).packages[1].origin[:2] == ("file", "lib/driver.jar")


def test_a_jar_and_its_test_jar_are_one_package():
    files = build(needs(dependency("a:1", type="test-jar", scope="test"), "a:1"), {"a:1": ""})
    assert found(files) == {"a@1": "runtime direct"}


def test_maven_config_sets_properties_and_profiles():
    profiles = tags(profiles=profile(None, needs("b:1"), id="native"))
    files = build(needs("a:${wanted}") + profiles, {"a:2": "", "b:1": ""})
    assert found(files | {".mvn/maven.config": "-Dwanted=2\n-Pnative\n"}).keys() == {"a@2", "b@1"}


def test_a_profile_may_depend_on_a_file():
    files = build(tags(profiles=profile(tags(file=tags(exists="src/ui")), needs("a:1"))), {"a:1": ""})
    assert found(files) == {}
    assert found(files | {"src/ui/page.html": "a"}) == {"a@1": "runtime direct"}


def test_no_environment_variable_is_filled_in(monkeypatch):
    monkeypatch.setenv("ZQ_TOKEN", "hunter2")
    text = messages(build(needs("a:${env.ZQ_TOKEN}"), {}))
    assert "'test.example:a:${env.ZQ_TOKEN}'" in text
    assert "hunter2" not in text


BOMB = tags(properties="".join(f"<p{n}>{f'${{p{n + 1}}}' * 9}</p{n}>" for n in range(30)) + "<p30>a</p30>")


@pytest.mark.parametrize(
    ("body", "published", "words"),
    [
        (needs("gone:1"), {}, "'test.example:gone:1': it is not in the local repository"),
        (parent("gone:1"), {}, "'test.example:gone:1'"),
        (manages(bom("gone:1")) + needs("a"), {}, "'test.example:a': no POM that licet could read gives its version"),
        (needs("a:[2,3)"), {"a:1": ""}, "'test.example:a:[2,3)': no version is in that range"),
        (needs("a:[1]", "b:1"), {"a:1": "", "a:2": "", "b:1": needs("a:[2]")}, "no version is within [1] and [2]"),
        (needs("a:../../x"), {}, "not given as one group, artifact and exact version"),
        (needs("a:1"), {"a:1": "<oops>"}, "'test.example:a:1': invalid XML"),
        (modules("gone"), {}, "gone/pom.xml: the repository has no such file"),
        (parent("a:1"), {"a:1": parent("b:1"), "b:1": parent("a:1")}, "its parents form a loop"),
        (manages(bom("a:1")), {"a:1": manages(bom("b:1")), "b:1": manages(bom("a:1"))}, "its imports form a loop"),
        (tags(properties=tags(a="${b}", b="${a}")) + needs("a:${a}"), {}, "sets that property"),
        (BOMB + needs("a:${p0}"), {}, "sets that property"),
        (
            needs("a:1"),
            {f"{a}:1": tags(distributionManagement=tags(relocation=tags(artifactId=b))) for a, b in ("ab", "ba")},
            "its relocations form a loop",
        ),
    ],
    ids=lambda value: value[-30:] if isinstance(value, str) else "",
)
def test_what_cannot_be_resolved_is_named_and_the_rest_is_listed(body, published, words):
    files = build(body + needs("fine:1"), published | {"fine:1": ""})
    assert words in messages(files)
    assert {diagnostic.code for diagnostic in read(files).diagnostics} == {"unchecked"}
    assert "fine@1" in found(files)


def test_cycles_of_dependencies_and_of_modules_end():
    files = build(modules(".") + needs("a:1"), {"a:1": needs("b:1"), "b:1": needs("a:2")})
    assert found(files) == {"a@1": "runtime direct", "b@1": "runtime test.example:a@1"}
    assert messages(files) == ""


def test_the_work_is_bounded(monkeypatch):
    monkeypatch.setattr(effective, "_MAX_STEPS", 100)
    files = build(needs("a0:1"), {f"a{n}:1": needs(f"a{n + 1}:1") for n in range(100)})
    assert "over the limit of 100 steps" in messages(files)
    assert 0 < len(found(files)) < 100


def test_profiles_of_other_systems_and_jdks_count_and_say_so(monkeypatch, tmp_path):
    (tmp_path / "release").write_text('JAVA_VERSION="21.0.1"\n')
    monkeypatch.setenv("JAVA_HOME", str(tmp_path))
    _this_jdk.cache_clear()
    profiles = profile(tags(jdk="1.8"), needs("old:1")) + profile(tags(jdk="[9,)"), needs("new:1"))
    files = build(tags(profiles=profiles), {"old:1": "", "new:1": ""})
    notes = {package.name: package.other_platform for package in read(files).packages}
    _this_jdk.cache_clear()
    assert notes == {"test.example:old": "it is only for builds with JDK 8", "test.example:new": None}
    for_17 = build(tags(properties="<java.version>17</java.version>", profiles=profiles), {"new:1": ""})
    assert found(for_17).keys() == {"new@1"}


def test_ships_rules_out_a_systems_profile(bench):
    windows = tags(profiles=profile(tags(os=tags(family="Windows")), needs("win:1")))
    install(bench, {"a:1": MIT + windows, "win:1": GPL})
    bench.write(ONLY_MIT | {"pom.xml": pom("shop:9", needs("a:1"))})
    assert verdicts(bench.project.check()) == {"a@1": "allowed", "win@1": "denied"}
    bench.write({"licet.toml": 'allow = ["MIT"]\n[ships]\nplatforms = ["linux-x64"]\n'})
    assert verdicts(bench.project.check()) == {"a@1": "allowed", "win@1": "skipped"}


MODULES = {
    "pom.xml": pom("all:9", MIT + modules("core", "app", "tool")),
    "core/pom.xml": pom("core", parent("all:9") + needs("a:1", dependency("unit:1", scope="test"))),
    "app/pom.xml": pom("app", parent("all:9") + needs("core:${project.version}")),
    "tool/pom.xml": pom("tool", parent("all:9") + GPL + needs("gpl:1")),
}


def test_modules_are_members_with_their_own_licenses(bench):
    install(bench, {"a:1": MIT, "unit:1": MIT, "gpl:1": GPL})
    bench.write(MODULES | {"licet.toml": 'outbound = "auto"\nallow = ["MIT", "GPL-3.0-only"]\n'})
    done = bench.project.check()
    assert (done.returncode, codes(done), len(done.report["packages"])) == (0, [], 3)
    members = {each["name"]: each["members"] for each in done.packages.values()}
    assert members == {"test.example:a": ["app", "core"], "test.example:unit": ["core"], "test.example:gpl": ["tool"]}
    bench.write({"tool/pom.xml": pom("tool", parent("all:9") + needs("gpl:1"))})
    assert bench.project.check().returncode == 1


@pytest.mark.parametrize(("path", "cwd"), [("app", "."), ("app/pom.xml", "."), (".", "app")])
def test_a_module_named_as_a_path_has_what_its_siblings_pass_on(bench, path, cwd):
    install(bench, {"a:1": MIT})
    bench.project.commit(MODULES)
    done = bench.project.check(path, cwd=cwd)
    assert (verdicts(done), codes(done)) == ({"a@1": "allowed"}, [])


def test_a_module_outside_the_repository_is_not_read(bench):
    install(bench, {"a:1": MIT, "secret:1": MIT})
    bench.write_home({"pom.xml": pom("other:1", needs("secret:1"))})
    bench.project.commit({"pom.xml": pom("all:9", modules("../home") + needs("a:1"))})
    done = bench.project.check()
    assert (verdicts(done), codes(done)) == ({"a@1": "allowed"}, ["unchecked"])


PUBLISHED = {
    "base:1": MIT + manages(bom("versions:1")),
    "versions:1": manages("a:1", "b:2"),
    "a:1": parent("base:1") + needs("b:1"),
    "b:2": MIT,
    "c:1": MIT + needs("gpl:1"),
    "gpl:1": GPL,
}
SHOP = pom("shop:9", parent("base:1") + needs("a"))


def test_each_pom_is_requested_once_and_then_comes_from_the_store(bench, registry, online):
    registry.pages |= repository(PUBLISHED)
    install(bench, {"b:2": MIT})
    bench.write({"pom.xml": SHOP})
    assert verdicts(online()) == {"a@1": "allowed", "b@2": "allowed"}
    assert [path.rpartition("/")[2] for path in registry.asked] == ["base-1.pom", "versions-1.pom", "a-1.pom"]
    assert verdicts(online()) == {"a@1": "allowed", "b@2": "allowed"}
    assert len(registry.asked) == 3


def test_licet_lock_gives_the_same_offline_until_a_pom_says_something_else(project, registry, online, tmp_path):
    registry.pages |= repository(PUBLISHED)
    project.write(ONLY_MIT | {"pom.xml": pom("shop:9", parent("base:1") + needs("a", "c:[1,2)"))})
    expected = verdicts(online())
    assert expected["gpl@1"] == "denied"
    assert project.licet("lock", env={"LICET_MAVEN_REGISTRY": registry.url}).returncode == 0
    elsewhere = {"LICET_CACHE_DIR": str(tmp_path / "empty")}
    project.write({"pom.xml": "<!-- a note -->\n" + (project.root / "pom.xml").read_text()})
    done = project.check(env=elsewhere)
    assert (verdicts(done), codes(done)) == (expected, [])
    assert project.licet("lock", "--check", "--offline", env=elsewhere).returncode == 0
    project.write({"pom.xml": SHOP})
    assert "unchecked" in codes(project.check(env=elsewhere))


@pytest.mark.parametrize("damage", [7, [], {"packages": {"a": {"scope": "test"}}}, {"licenses": [{"text": 1}]}])
def test_a_malformed_resolution_in_licet_lock_is_not_used(bench, damage):
    install(bench, PUBLISHED)
    bench.write({"pom.xml": SHOP})
    bench.project.licet("lock", "--offline")
    snapshot = json.loads((bench.root / "licet.lock").read_text())
    snapshot["resolutions"]["pom.xml"]["modules"]["pom.xml"] = damage
    bench.write({"licet.lock": json.dumps(snapshot)})
    assert verdicts(bench.project.check()) == {"a@1": "allowed", "b@2": "allowed"}


def test_an_unchanged_build_costs_no_request(project, registry, online):
    registry.pages |= repository(PUBLISHED)
    base = project.commit({"pom.xml": SHOP})
    project.commit({"README.md": "a"})
    done = online("--base", base)
    assert (done.returncode, codes(done), registry.asked) == (0, ["unchanged-build"], [])


def test_a_change_is_blamed_for_what_it_brings_and_not_for_a_range(project, registry, online):
    registry.pages |= repository(PUBLISHED | {"r:1": MIT, "r:1.1": GPL})
    base = project.commit(ONLY_MIT | {"pom.xml": pom("shop:9", needs("r:[1,2)"))})
    project.commit({"pom.xml": pom("shop:9", needs("r:[1,2)", "c:1"))})
    done = online("--base", base, "--verify")
    assert [label for label, each in done.packages.items() if each["blocking"]] == ["test.example:gpl@1"]
    assert len(registry.asked) == len(set(registry.asked))


def test_a_poms_repository_is_asked_only_if_trusted_and_hides_names_from_the_public_one(project, serve, registry):
    private = serve()
    private.pages |= repository({"a:1": MIT})
    repositories = tags(repository=tags(id="team", url=private.url))
    repositories += tags(repository=tags(id="nightly", url="https://n.example.test", releases=tags(enabled="false")))
    project.write({"pom.xml": pom("shop:9", tags(repositories=repositories) + needs("a:1"))})
    variables = {"LICET_MAVEN_REGISTRY": registry.url}
    assert "LICET_TRUSTED_HOSTS" in project.check(env=variables, offline=False).stdout
    assert private.asked == []
    done = project.check(env=variables | {"LICET_TRUSTED_HOSTS": private.host}, offline=False)
    assert (verdicts(done), registry.asked) == ({"a@1": "allowed"}, [])


def test_a_repository_in_the_project_has_the_licenses_too(project):
    project.write(ONLY_MIT | build(needs("a:1"), {"a:1": GPL}))
    assert verdicts(project.check()) == {"a@1": "denied"}
