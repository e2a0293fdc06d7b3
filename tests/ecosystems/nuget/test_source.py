import json

import pytest

from licet.network.urls import basic
from tests.support.registry import zipped

LOCKED = {"Zq.Web": {"type": "Direct", "resolved": "1.0.0", "contentHash": "locked=="}}
LOCKFILE = {"packages.lock.json": json.dumps({"version": 1, "dependencies": {"net8.0": LOCKED}})}
INSTALLED = "../home/.nuget/packages/zq.web/1.0.0"
USER_CONFIG = "../home/.nuget/NuGet/NuGet.Config"
ISC = '<license type="expression">ISC</license>'
IN_A_FILE = '<license type="file">legal\\terms.txt</license>'
ZLIB = "SPDX-License-Identifier: Zlib\n"


def nuspec(license, name="Zq.Web"):
    return f"<package><metadata><id>{name}</id><version>1.0</version>{license}</metadata></package>"


def publish(feed, license, files=None):
    """Returns the address of the feed's service index."""
    feed.pages["/v3/index.json"] = {"resources": [{"@id": f"{feed.url}/flat", "@type": "PackageBaseAddress/3.0.0"}]}
    if license:
        feed.pages["/flat/zq.web/1.0.0/zq.web.nuspec"] = nuspec(license)
        archive = zipped({"Zq.Web.nuspec": nuspec(license), **(files or {})})
        feed.pages["/flat/zq.web/1.0.0/zq.web.1.0.0.nupkg"] = archive
    return f"{feed.url}/v3/index.json"


def config(more="", **feeds):
    sources = "".join(f'<add key="{name}" value="{address}"/>' for name, address in feeds.items())
    return f"<configuration><packageSources>{sources}</packageSources>{more}</configuration>"


def web(project, files=None, **options):
    return project.write(LOCKFILE | (files or {})).check(**options).packages["Zq.Web@1.0.0"]


@pytest.mark.parametrize(
    ("license", "expression"),
    [
        (ISC, "ISC"),
        (IN_A_FILE, "Zlib"),
        ("<licenseUrl>https://www.apache.org/licenses/LICENSE-2.0</licenseUrl>", "Apache-2.0"),
        ("<licenseUrl>https://zq.example.test/eula</licenseUrl>", "NOASSERTION"),
    ],
)
def test_an_installed_package(project, license, expression):
    files = {f"{INSTALLED}/zq.web.nuspec": nuspec(license), f"{INSTALLED}/legal/terms.txt": ZLIB}
    assert web(project, files)["expression"] == expression


def test_another_packages_files_are_no_evidence(project):
    assert web(project, {f"{INSTALLED}/zq.web.nuspec": nuspec(ISC, "Zq.Other")})["verdict"] == "unresolved"
    files = {f"{INSTALLED}/zq.web.nuspec": nuspec(ISC), f"{INSTALLED}/.nupkg.metadata": '{"contentHash": "other=="}'}
    assert web(project, files)["verdict"] == "unresolved"


def test_the_archive_is_fetched_only_for_a_license_file(project, serve):
    plain, with_file = serve(), serve()
    assert web(project, offline=False, env={"LICET_NUGET_REGISTRY": publish(plain, ISC)})["expression"] == "ISC"
    assert plain.asked == ["/v3/index.json", "/flat/zq.web/1.0.0/zq.web.nuspec"]
    address = publish(with_file, IN_A_FILE, {"legal/terms.txt": ZLIB})
    assert web(project, offline=False, env={"LICET_NUGET_REGISTRY": address})["expression"] == "Zlib"


def test_a_feed_that_lacks_the_package_lets_the_next_be_asked(project, serve):
    files = {USER_CONFIG: config(first=publish(serve(), None), second=publish(serve(), ISC))}
    assert web(project, files, offline=False)["expression"] == "ISC"


def test_the_most_exact_pattern_of_a_source_mapping_decides(project, serve):
    general = serve()
    mapping = """<packageSourceMapping>
        <packageSource key="general"><package pattern="*"/></packageSource>
        <packageSource key="Team"><package pattern="ZQ.*"/></packageSource>
    </packageSourceMapping>"""
    user = config(general=publish(general, IN_A_FILE), team=publish(serve(), ISC))
    assert web(project, {USER_CONFIG: user, "nuget.config": config(mapping)}, offline=False)["expression"] == "ISC"
    assert general.asked == []


def test_a_login_goes_only_to_the_host_that_the_user_gave_its_name(project, serve):
    own, other = serve(authorization=basic("me", "secret")), serve()
    login = """<packageSourceCredentials><team>
        <add key="Username" value="me"/><add key="ClearTextPassword" value="%TOKEN%"/>
    </team></packageSourceCredentials>"""
    env = {"TOKEN": "secret"}
    files = {USER_CONFIG: config(login, team=publish(own, ISC))}
    assert web(project, files, offline=False, env=env)["expression"] == "ISC"

    renamed = {"nuget.config": config(team=publish(other, ISC))}
    assert (web(project, renamed, offline=False, env=env)["verdict"], other.asked) == ("unresolved", [])
    assert web(project, offline=False, env=env | {"LICET_TRUSTED_HOSTS": other.host})["expression"] == "ISC"
    assert not any("Authorization" in request.headers for request in other.requests)
