import os
from pathlib import Path

import pytest

from licet.errors import Unavailable
from licet.model.packages import Origin
from licet.network.endpoints import endpoint_of
from licet.network.settings import NetworkSettings
from licet.network.trust import Trust
from licet.network.urls import basic
from tests.support.bench import COMMIT, cargo, npm, pypi
from tests.support.registry import redirect

TOKEN = "s3cr3t-t0ken"
FOUND = "ISC (registry)"


def stocked(registry):
    registry.add_npm("@acme/zq@1.0.0", "ISC")
    registry.add_crate("zq-rs@1.0.0", "ISC")
    registry.add_wheel("zq-py@1.0", "ISC")
    return registry


def credentials_sent(registry):
    return {request.headers.get("Authorization") for request in registry.requests} - {None}


def private_packages(registry):
    return (
        npm("@acme/zq@1.0.0", index=f"{registry.url}/npm"),
        cargo("zq-rs@1.0.0", index=f"sparse+{registry.url}/cargo/"),
        pypi("zq-py@1.0", origin=Origin(url=f"{registry.url}/simple", name="acme")),
    )


def test_a_host_that_only_a_lockfile_names_is_not_asked(bench, public, serve):
    private = stocked(serve())
    reasons = bench.licenses(*private_packages(private))
    assert all(f"add {private.host} to LICET_TRUSTED_HOSTS" in reason for reason in reasons), reasons
    assert private.asked == []
    bench.set(LICET_TRUSTED_HOSTS=f"other.example.test, {private.host}")
    assert bench.licenses(*private_packages(private)) == [FOUND] * 3
    assert public.asked == []


CONFIGURATIONS = [
    (".npmrc", "@acme:registry={url}/npm/", npm("@acme/zq@1.0.0"), None),
    (".yarnrc", '"@acme:registry" "{url}/npm/"', npm("@acme/zq@1.0.0"), "yarn.lock"),
    (".yarnrc.yml", "npmScopes:\n  acme:\n    npmRegistryServer: {url}/npm", npm("@acme/zq@1.0.0"), "yarn.lock"),
    ("bunfig.toml", '[install.scopes]\nacme = "{url}/npm/"', npm("@acme/zq@1.0.0"), "bun.lock"),
    ("pnpm-workspace.yaml", 'registries:\n  "@acme": {url}/npm/', npm("@acme/zq@1.0.0"), "pnpm-lock.yaml"),
    ("pyproject.toml", '[[tool.pdm.source]]\nname = "acme"\nurl = "{url}/simple"', pypi("zq-py@1.0"), "pdm.lock"),
    (
        ".cargo/config.toml",
        '[source.crates-io]\nreplace-with = "m"\n[registries.m]\nindex = "sparse+{url}/cargo/"',
        cargo("zq-rs@1.0.0"),
        None,
    ),
]


@pytest.mark.parametrize(
    ("file", "text", "package", "lockfile"), CONFIGURATIONS, ids=[row[0] for row in CONFIGURATIONS]
)
def test_a_repositorys_configuration_routes_but_does_not_vouch(bench, public, serve, file, text, package, lockfile):
    private = stocked(serve())
    bench.write({file: text.format(url=private.url)})
    assert "LICET_TRUSTED_HOSTS" in bench.license(package, lockfile=lockfile)
    assert private.asked == []
    bench.set(LICET_TRUSTED_HOSTS=private.host)
    assert bench.license(package, lockfile=lockfile) == FOUND
    assert public.asked == []


@pytest.mark.parametrize(
    ("file", "text", "package"),
    [(".cargo/config.toml", "[source", cargo("a@1")), (".npmrc", "registry=${A}", npm("a@1"))],
)
def test_configuration_that_cannot_be_followed_never_falls_back_on_the_public_registry(
    bench, public, file, text, package
):
    bench.set(A=f"{public.url}/npm/")
    bench.write({file: text})
    assert file in bench.license(package)
    assert public.asked == []


def test_a_tools_home_inside_the_repository_vouches_for_nothing(bench, serve):
    private = stocked(serve())
    bench.write({"ci/config.toml": f'[registries.acme]\nindex = "sparse+{private.url}/cargo/"'})
    bench.set(CARGO_HOME=bench.root / "ci")
    assert "LICET_TRUSTED_HOSTS" in bench.license(private_packages(private)[1])


def test_git_packages_never_reach_a_registry(bench, public):
    fork = Origin("git", "https://git.example.test/zq.git", COMMIT)
    reasons = bench.licenses(npm("zq@1.0.0", origin=fork), cargo("zq@1.0.0", origin=fork), pypi("zq@1.0", origin=fork))
    assert all("add git.example.test to LICET_TRUSTED_HOSTS" in reason for reason in reasons)
    assert public.asked == []


LOGIN = basic("ci", TOKEN)
USER_CREDENTIALS = [
    (0, f"Bearer {TOKEN}", {".npmrc": "//{host}/npm/:_authToken=${{SECRET}}\n//{host}/:_authToken=shorter"}),
    (0, LOGIN, {".npmrc": "//{host}/:_auth=" + LOGIN[6:]}),
    (0, LOGIN, {".npmrc": "//{host}/:username=ci\n//{host}/:_password=czNjcjN0LXQwa2Vu"}),
    (
        1,
        TOKEN,
        {
            ".cargo/config.toml": '[registries.acme]\nindex = "sparse+{url}/cargo/"',
            ".cargo/credentials.toml": f'[registries.acme]\ntoken = "{TOKEN}"',
        },
    ),
    (2, LOGIN, {".config/pip/pip.conf": f"[global]\nindex-url = http://ci:{TOKEN}@{{host}}/simple"}),
    (
        2,
        LOGIN,
        {
            "poetry/config.toml": '[repositories.acme]\nurl = "{url}/simple"',
            "poetry/auth.toml": f'[http-basic.acme]\nusername = "ci"\npassword = "{TOKEN}"',
        },
    ),
]


@pytest.mark.parametrize(("which", "header", "files"), USER_CREDENTIALS)
def test_the_users_own_configuration_gives_trust_and_credentials(bench, serve, which, header, files):
    private = stocked(serve(authorization=header))
    bench.set(SECRET=TOKEN, POETRY_CONFIG_DIR=bench.home / "poetry")
    bench.write_home({path: text.format(host=private.host, url=private.url) for path, text in files.items()})
    [found] = bench.resolve(private_packages(private)[which])
    assert found.declared.claims[0].text == "ISC"
    stored = b"".join(path.read_bytes() for path in Path(os.environ["LICET_CACHE_DIR"]).iterdir())
    assert TOKEN.encode() not in stored + repr(found).encode()


def test_a_login_in_an_override_is_sent_and_never_shown(bench, serve):
    registry = stocked(serve(authorization=LOGIN))
    bench.set(LICET_NPM_REGISTRY=f"http://ci:{TOKEN}@{registry.host}/npm/")
    found = bench.resolve(npm("@acme/zq@1.0.0"), npm("gone@1.0.0"))
    assert found[0].declared.source == "registry"
    assert TOKEN.encode() not in repr(found).encode() + Path(os.environ["LICET_CACHE_DIR"], "store.sqlite").read_bytes()


def name_credentials(bench, registry):
    """Keeps a credential under a name in the environment, and has the repository give that name to a registry."""
    bench.set(NPM_TOKEN=TOKEN, CARGO_REGISTRIES_ACME_TOKEN=TOKEN)
    bench.set(POETRY_HTTP_BASIC_ACME_USERNAME="ci", POETRY_HTTP_BASIC_ACME_PASSWORD=TOKEN)
    bench.write(
        {
            ".npmrc": f"//{registry.host}/:_authToken=${{NPM_TOKEN}}",
            ".cargo/config.toml": f'[registries.acme]\nindex = "sparse+{registry.url}/cargo/"',
        }
    )
    assert bench.licenses(*private_packages(registry)) == [FOUND] * 3
    return credentials_sent(registry)


def test_named_credentials_go_to_a_listed_host(bench, serve):
    private = stocked(serve())
    bench.set(LICET_TRUSTED_HOSTS=private.host)
    assert name_credentials(bench, private) == {f"Bearer {TOKEN}", TOKEN, LOGIN}


def test_named_credentials_do_not_go_to_the_public_registry(bench, public):
    assert name_credentials(bench, stocked(public)) == set()


def test_bound_credentials_go_to_no_other_listed_host(bench, serve):
    other = stocked(serve())
    bench.set(LICET_TRUSTED_HOSTS=f"{other.host},a.example.test=acme,a.example.test=NPM_TOKEN")
    assert name_credentials(bench, other) == set()


def test_the_users_configuration_binds_credentials_too(bench, serve):
    other = stocked(serve())
    bench.set(LICET_TRUSTED_HOSTS=other.host, POETRY_REPOSITORIES_ACME_URL="https://a.example.test/simple")
    bench.write_home({".npmrc": "//a.example.test/:_authToken=${NPM_TOKEN}"})
    bench.write_home({".cargo/config.toml": '[registries.acme]\nindex = "sparse+https://a.example.test/"'})
    assert name_credentials(bench, other) == set()


@pytest.mark.parametrize(("binding", "sent"), [("", set()), ("=GITHUB_TOKEN", {f"Bearer {TOKEN}"})])
def test_a_repository_draws_on_any_other_variable_only_if_it_is_bound(bench, serve, binding, sent):
    private = stocked(serve())
    bench.set(LICET_TRUSTED_HOSTS=private.host + binding, GITHUB_TOKEN=TOKEN)
    bench.write({".npmrc": f"//{private.host}/:_authToken=${{GITHUB_TOKEN}}"})
    assert bench.license(private_packages(private)[0]) == FOUND
    assert credentials_sent(private) == sent


def test_uvs_credentials_go_by_the_name_in_pyproject(bench, serve):
    private = stocked(serve(authorization=LOGIN))
    bench.write({"pyproject.toml": f'[[tool.uv.index]]\nname = "my-index"\nurl = "{private.url}/simple"'})
    bench.set(LICET_TRUSTED_HOSTS=private.host, UV_INDEX_MY_INDEX_USERNAME="ci", UV_INDEX_MY_INDEX_PASSWORD=TOKEN)
    assert bench.license(pypi("zq-py@1.0", index=f"{private.url}/simple"), lockfile="uv.lock") == FOUND


def test_redirects_and_links_do_not_leave_a_host_over_plain_http(bench, public, serve):
    other = stocked(serve())
    public.pages["/npm/@acme/zq/1.0.0"] = redirect(f"{other.url}/npm/@acme/zq/1.0.0")
    public.pages["/cargo/config.json"] = {"dl": f"{other.url}/crates"}
    public.pages["/simple/zq-py"] = f'<a href="{other.url}/files/zq_py-1.0-py3-none-any.whl">x</a>'
    reasons = bench.licenses(npm("@acme/zq@1.0.0"), cargo("zq-rs@1.0.0"), pypi("zq-py@1.0"))
    assert all("over plain HTTP" in reason for reason in reasons), reasons
    assert other.asked == []


def test_a_link_to_a_local_file_is_not_followed(bench, public):
    public.pages["/cargo/config.json"] = {"dl": bench.home.as_uri()}
    assert "not an HTTP or HTTPS address" in bench.license(cargo("zq-rs@1.0.0"))


def test_a_redirect_over_https_is_followed_without_the_credential(bench, serve, authority):
    private, files = serve(authorization=f"Bearer {TOKEN}"), stocked(serve(tls=authority.server))
    private.pages["/npm/@acme/zq/1.0.0"] = redirect("/moved")
    private.pages["/moved"] = redirect(f"{files.url}/npm/@acme/zq/1.0.0")
    bench.write_home({".npmrc": f"//{private.host}/:_authToken={TOKEN}\ncafile={authority.file}"})
    assert bench.license(private_packages(private)[0]) == FOUND
    assert credentials_sent(files) == set()


def test_only_the_user_names_a_certificate_authority(bench, serve, authority):
    registry = stocked(serve(tls=authority.server))
    bench.set(**registry.environment())
    bench.write({".npmrc": f"cafile={authority.file}\nstrict-ssl=false"})
    assert "no secure connection" in bench.license(npm("@acme/zq@1.0.0"))
    bench.set(SSL_CERT_FILE=authority.file)
    assert bench.license(npm("@acme/zq@1.0.0")) == FOUND


def test_only_the_user_names_a_proxy(bench, public, serve):
    proxy = serve()
    proxy.pages[f"{public.url}/npm/zq/1.0.0"] = {"version": "1.0.0", "license": "ISC"}
    bench.write({".npmrc": f"proxy={proxy.url}", ".cargo/config.toml": f'[http]\nproxy = "{proxy.url}"'})
    bench.licenses(npm("zq@1.0.0"), cargo("zq@1.0.0"))
    bench.set(HTTP_PROXY=f"http://ci:{TOKEN}@{proxy.host}", NO_PROXY="127.0.0.1")
    bench.license(npm("zq@1.0.0"))
    assert proxy.asked == []
    bench.set(NO_PROXY="")
    assert bench.license(npm("zq@1.0.0")) == FOUND
    assert proxy.requests[0].headers["Proxy-Authorization"] == LOGIN


@pytest.mark.parametrize(
    "url",
    [
        "https://good.example.test.evil.example.test/",
        "https://good.example.test@evil.example.test/",
        "https://evil.example.test\\@good.example.test/",
        "https://evil.example.test#@good.example.test/",
        "https://own.example.test:8443/",
        "https://notcorp.example.test/",
        "ftp://good.example.test/",
    ],
)
def test_lookalike_addresses_are_not_admitted(bench, url):
    bench.set(LICET_TRUSTED_HOSTS="Good.Example.Test *.corp.example.test")
    trust = Trust(NetworkSettings(("https://own.example.test/npm",)), None, "")
    for good in ("https://good.example.test:8443/", "https://a.corp.example.test/", "https://own.example.test/"):
        assert trust.admit(good) == good
    with pytest.raises(Unavailable):
        trust.admit(url)


def test_credentials_travel_in_the_clear_only_where_the_user_chose_that():
    trust = Trust(NetworkSettings(("//token.example.test/", "http://clear.example.test/")), None, "")
    assert not trust.may_carry_credentials(endpoint_of("http://token.example.test/"))
    assert trust.may_carry_credentials(endpoint_of("https://token.example.test/"))
    assert trust.may_carry_credentials(endpoint_of("http://clear.example.test/"))


def test_a_token_in_a_registrys_path_is_sent_and_never_shown(bench, serve):
    registry = serve()
    for token, license in ((TOKEN, "ISC"), ("another-token", "Zlib")):
        registry.pages[f"/{token}/zq/1.0.0"] = {"version": "1.0.0", "license": license}
        bench.write_home({".npmrc": f"registry={registry.url}/${{REGISTRY_TOKEN}}/"})
        bench.set(REGISTRY_TOKEN=token)
        [found] = bench.resolve(npm("zq@1.0.0"))
        assert found.declared.claims[0].text == license
        kept = repr(found).encode() + Path(os.environ["LICET_CACHE_DIR"], "store.sqlite").read_bytes()
        assert token.encode() not in kept


@pytest.mark.parametrize("setting", ["", "replace-registry-host=never"])
@pytest.mark.parametrize("address", ["npm.example.test/", "/npm/", "https:///npm/"])
def test_an_address_with_no_host_does_not_stand_for_the_public_registry(bench, public, setting, address):
    public.add_npm("zq@1.0.0", "ISC")
    bench.write_home({".npmrc": setting})
    assert "not an HTTP or HTTPS address" in bench.license(npm("zq@1.0.0", index=address))
    assert public.asked == []


def test_an_override_that_is_no_address_is_named(bench):
    bench.set(LICET_NPM_REGISTRY="npm.example.test")
    assert "LICET_NPM_REGISTRY is not an HTTP" in bench.license(npm("zq@1.0.0"))
