import subprocess

import pytest

from licet.ecosystems import source_for
from licet.ecosystems.common.context import ProjectContext
from licet.fs.files import Folder
from licet.model.diagnostics import Location
from licet.model.licenses import Claim
from licet.model.packages import Lockfile, Origin
from licet.network.urls import basic
from tests.support import tool
from tests.support.bench import APACHE, package
from tests.support.registry import zipped

ZQ = package("maven", "test.example:zq@1.0")
M2 = ".m2/repository"
GRADLE = ".gradle/caches/modules-2/files-2.1"


def element(tag, **children):
    return f"<{tag}>{''.join(f'<{name}>{text}</{name}>' for name, text in children.items())}</{tag}>"


def named(tag, artifact, version="1.0"):
    return element(tag, groupId="test.example", artifactId=artifact, version=version)


def licenses(*names):
    return element("licenses", license="</license><license>".join(f"<name>{name}</name>" for name in names))


def pom(artifact, body=""):
    own = f"<groupId>test.example</groupId><artifactId>{artifact}</artifactId><version>1.0</version>"
    return f'<?xml version="1.0"?>\n<project><modelVersion>4.0.0</modelVersion>{own}\n{body}</project>'


def path(artifact, ending="pom"):
    return f"/test/example/{artifact}/1.0/{artifact}-1.0.{ending}"


def install(bench, folder=M2, **bodies):
    bench.write_home({folder + path(artifact): pom(artifact, body) for artifact, body in bodies.items()})


def settings(bench, body):
    bench.write_home({".m2/settings.xml": f"<settings>{body}</settings>"})


@pytest.fixture
def repository(serve):
    def start(options=None, **bodies):
        server = serve(**options or {})
        server.pages |= {path(artifact): pom(artifact, body) for artifact, body in bodies.items()}
        return server

    return start


@pytest.fixture
def central(bench, repository):
    server = repository(zq=licenses("MIT"))
    bench.set(LICET_MAVEN_REGISTRY=server.url)
    return server


def test_each_license_is_a_claim_with_its_address_and_line(bench):
    page = "https://www.apache.org/licenses/LICENSE-2.0.txt"
    stated = element("license", name="The MIT\n  License") + element("license", url=page)
    install(bench, "../project/cache", zq=f"<licenses>{stated}</licenses>")
    bench.set(MAVEN_OPTS=f"-Xmx1g -Dmaven.repo.local={bench.root / 'cache'}")
    [found] = bench.resolve(ZQ, offline=True)
    assert found.declared.claims == (Claim("license", "The MIT License"), Claim("license", page, page))
    assert found.declared.location == Location(f"cache{path('zq')}", 3)
    assert bench.local(ZQ) == "MIT AND Apache-2.0 (installed)"


def test_gradles_cache_holds_only_the_versions_that_it_names(bench):
    bench.write_home({f"{GRADLE}/test.example/zq/1.0/5f2a/zq-1.0.pom": pom("zq", licenses("ISC"))})
    assert bench.local(ZQ) == "ISC (installed)"
    assert bench.local(ZQ._replace(version="1.1")) is None


PARENT = named("parent", "base")
MOVED = element("distributionManagement", relocation="<artifactId>base</artifactId>")


@pytest.mark.parametrize(
    ("child", "parent", "expression"),
    [
        (PARENT, licenses("MIT"), "MIT"),
        (PARENT + "<licenses/>", named("parent", "top"), "Zlib"),
        (PARENT + licenses("ISC"), licenses("MIT"), "ISC"),
        (PARENT + licenses("${id}"), element("properties", id="${a}-2.0", a="MPL"), "MPL-2.0"),
        (PARENT + element("properties", id="ISC"), licenses("${id}") + element("properties", id="MIT"), "ISC"),
        (licenses("EPL-${project.version}"), "", "EPL-1.0"),
        (licenses("${id}"), "", "NOASSERTION"),
        (licenses("${id}") + element("properties", id="${id}${id}"), "", "NOASSERTION"),
        (
            PARENT + element("profiles", profile=element("properties", id="GPL-3.0-only")),
            licenses("${id}") + element("properties", id="MIT"),
            "NOASSERTION",
        ),
        (f"<!-- {licenses('MIT')} -->{element('build', plugin=licenses('MIT'))}", "", "NOASSERTION"),
        (MOVED, licenses("MIT"), "MIT"),
        ("<name>S&oslash;ren</name>" + licenses("<![CDATA[MIT]]>"), "", "MIT"),
    ],
)
def test_licenses_are_inherited_and_interpolated_as_maven_does(bench, child, parent, expression):
    install(bench, zq=child, base=parent, top=licenses("Zlib"))
    assert bench.local(ZQ) == f"{expression} (installed)"


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (pom("zq", PARENT), "its parent POM test.example:base:1.0 cannot be had"),
        (pom("zq", named("parent", "zq")), "form a loop"),
        (pom("zq", named("parent", "base", "[1,2)")), "exact version"),
        (pom("zq", named("parent", "..")), "exact version"),
        (pom("other", licenses("MIT")), "describes another artifact"),
        (pom("zq", licenses("MIT"))[:-5], "zq-1.0.pom:3: invalid XML"),
        ("<html>Sign in</html>", "is no <project>"),
        ('<!DOCTYPE project [<!ENTITY a "MIT"><!ENTITY b "&a;&a;">]><project>&b;</project>', "declares entities"),
        ('<!DOCTYPE project [<!ENTITY a SYSTEM "LICENSE">]><project>&a;</project>', "declares entities"),
        (pom("zq", "<a>" * 500), "over the limit"),
    ],
    ids=range(10),
)
def test_a_pom_that_cannot_be_followed_leaves_the_package_unresolved(bench, text, reason):
    bench.write_home({M2 + path("zq"): text})
    assert reason in bench.license(ZQ, offline=True)


def test_an_external_document_type_is_not_fetched(bench, serve):
    other = serve()
    text = f'<!DOCTYPE project SYSTEM "{other.url}/a.dtd"><project>{licenses("MIT&more;")}</project>'
    bench.write_home({M2 + path("zq"): text})
    assert bench.resolve(ZQ, offline=True)[0].declared.claims == (Claim("license", "MIT&more;"),)
    assert other.asked == []


def test_the_jar_settles_a_vague_name(bench, central):
    central.pages |= {
        path("zq"): pom("zq", licenses("Apache")),
        path("zq", "jar"): zipped({"META-INF/LICENSE": APACHE}),
    }
    assert bench.license(ZQ) == "LicenseRef-vague-Apache (registry) -> Apache-2.0"
    install(bench, zq="")
    bench.write_home({M2 + path("zq", "jar"): central.pages[path("zq", "jar")]})
    assert bench.local(ZQ) == "NOASSERTION (installed) -> Apache-2.0"


def test_a_shared_parent_is_fetched_once_and_answers_are_stored(bench, repository):
    server = repository(zq=PARENT, zr=PARENT, base=licenses("MIT"))
    bench.set(LICET_MAVEN_REGISTRY=server.url)
    both = (ZQ, package("maven", "test.example:zr@1.0"))
    assert bench.licenses(*both) == ["MIT (registry)"] * 2
    assert bench.licenses(*both) == ["MIT (store)"] * 2
    assert sorted(server.asked) == [path("base"), path("zq"), path("zr")]


@pytest.mark.parametrize(("covers", "expression"), [("*", "ISC"), ("a, central", "ISC"), ("*,!central", "MIT")])
def test_a_mirror_stands_in_and_alone_gets_its_login(bench, central, repository, covers, expression):
    mirror = repository({"authorization": basic("me", "s3cret")}, zq=licenses("ISC"))
    mirrors = element("mirrors", mirror=f"<id>own</id><url>{mirror.url}</url><mirrorOf>{covers}</mirrorOf>")
    login = "<id>own</id><username>me</username><password>${env.SECRET}</password>"
    settings(bench, mirrors + element("servers", server=login))
    bench.set(SECRET="s3cret")
    assert bench.license(ZQ) == f"{expression} (registry)"
    assert not any("Authorization" in request.headers for request in central.requests)


def test_an_active_profiles_repository_comes_first_and_its_parents_may_be_public(bench, central, repository):
    private = repository(zr=named("parent", "zq"))
    profile = "<id>work</id>" + element("repositories", repository=f"<id>own</id><url>{private.url}</url>")
    settings(bench, element("profiles", profile=profile) + element("activeProfiles", activeProfile="work"))
    assert bench.license(package("maven", "test.example:zr@1.0")) == "MIT (registry)"
    assert central.asked == [path("zq")]


@pytest.mark.parametrize(
    ("file", "script"),
    [
        ("build.gradle", "repositories { maven { url 'URL' }\n mavenCentral() }"),
        ("settings.gradle.kts", 'dependencyResolutionManagement { repositories { maven("URL") } }'),
        ("buildSrc/src/main/kotlin/base.gradle.kts", 'repositories { maven { name = "a"; url = uri("URL") } }'),
        ("build.gradle", "repositories { mavenCentral(); exclusiveContent { forRepository { maven { url 'URL' } } } }"),
    ],
)
def test_a_name_that_may_be_private_does_not_reach_the_public_repository(bench, central, repository, file, script):
    private = repository(zq=licenses("ISC"))
    bench.write({file: script.replace("URL", private.url)})
    assert f"add {private.host} to LICET_TRUSTED_HOSTS" in bench.license(ZQ)
    assert private.asked == []
    bench.set(LICET_TRUSTED_HOSTS=private.host)
    assert bench.license(ZQ) == "ISC (registry)"
    assert central.asked == []


@pytest.mark.parametrize(
    "script",
    [
        "repositories { mavenCentral()\n maven { url 'URL' } }",
        "repositories { // maven { url 'URL' }\n /* maven('URL') */ }",
        "publishing { repositories { maven { url 'URL' } } }\nbuildscript { repositories { maven('URL') } }",
    ],
)
def test_repositories_that_gradle_would_not_ask_first_are_no_obstacle(bench, central, script):
    bench.write({"build.gradle": script.replace("URL", "https://maven.example.test/")})
    assert bench.license(ZQ) == "MIT (registry)"


@pytest.mark.parametrize("address", ["address", '"https://$host/"', "'https://maven.example.test/' + name"])
def test_a_computed_repository_must_be_named_by_the_user(bench, repository, address):
    bench.write({"build.gradle": f"repositories {{ maven {{ url {address} }} }}"})
    assert "set LICET_MAVEN_REGISTRY" in bench.license(ZQ)
    bench.set(LICET_MAVEN_REGISTRY=repository(zq=licenses("ISC")).url)
    assert bench.license(ZQ) == "ISC (registry)"


def test_the_users_init_script_makes_its_repository_trusted(bench, repository):
    private = repository(zq=licenses("ISC"))
    bench.write_home({".gradle/init.d/work.gradle": f"allprojects {{ repositories {{ maven('{private.url}') }} }}"})
    assert bench.license(ZQ) == "ISC (registry)"


def test_an_sboms_repository_is_asked_only_if_trusted(bench, central):
    assert "LICET_TRUSTED_HOSTS" in bench.license(ZQ._replace(origin=Origin(url="https://maven.example.test/")))
    assert central.asked == []


def test_a_jar_in_the_repository_carries_its_pom(bench):
    bench.write({"zq.jar": zipped({"a": "", "META-INF/maven/test.example/zq/pom.xml": pom("zq", licenses("ISC"))})})
    assert bench.local(ZQ._replace(origin=Origin("file", "zq.jar"))) == "ISC (installed)"


def test_the_public_repository_is_packageurls(bench):
    from packageurl.contrib.purl2url import get_download_url

    maven = source_for("maven", ProjectContext(Folder(str(bench.root)), Lockfile("gradle.lockfile", "gradle", ())))
    assert maven.registry_address(None) + path("zq", "jar")[1:] == get_download_url("pkg:maven/test.example/zq@1.0")


def test_what_maven_resolves_is_read_from_its_mirror_and_then_from_its_cache(bench, repository):
    """Maven resolves a build extension like any dependency, but with no plugin, so loopback is all that it needs."""
    needs = f"<dependencies>{named('dependency', 'zr')}</dependencies>"
    base = "<packaging>pom</packaging>" + licenses("${terms}") + element("properties", terms="Apache License 2.0")
    mirror = repository(zq=PARENT + needs, zr=licenses("Eclipse Public License - v 2.0"), base=base)
    jars = (path("zq", "jar"), path("zr", "jar"), "/org/codehaus/plexus/plexus-utils/1.1/plexus-utils-1.1.jar")
    mirror.pages |= dict.fromkeys(jars, zipped({"a": ""}))
    settings(bench, element("mirrors", mirror=f"<id>own</id><url>{mirror.url}</url><mirrorOf>*</mirrorOf>"))
    lock = "test.example:zq:1.0=runtimeClasspath\ntest.example:zr:1.0=runtimeClasspath\nempty=\n"
    bench.write(
        {"gradle.lockfile": lock, "pom.xml": pom("shop", element("build", extensions=named("extension", "zq")))}
    )

    def found(**options):
        packages = bench.project.check("gradle.lockfile", **options).packages.values()
        return [(each["expression"], each["licenses"][0]["source"]) for each in packages]

    assert found(offline=False) == [("Apache-2.0", "registry"), ("EPL-2.0", "registry")]
    environment = bench.project.environment({"MAVEN_OPTS": f"-Duser.home={bench.home}"})
    subprocess.run([tool("mvn"), "--batch-mode", "--quiet", "validate"], cwd=bench.root, env=environment, check=True)
    assert found() == [("Apache-2.0", "installed"), ("EPL-2.0", "installed")]
