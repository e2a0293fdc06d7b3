"""Projects that the real package managers locked and installed, from registries on loopback."""

import base64
import hashlib
import json
import shutil

import pytest
import urllib3

from tests.support import servers, tool
from tests.support.real_installs import found, run
from tests.support.registry import npm_manifest, tarball
from tests.support.tools import npm_tool

NODE = {"@zq/top@1.0.0": "MIT", "zq-leaf@1.0.0": "ISC", "zq-leaf@2.0.0": "(Zlib OR MIT)", "zq-real@1.0.0": "0BSD"}


def strip_licenses(project):
    """Makes package-lock.json like one from before npm recorded them."""
    path = project.root / "package-lock.json"
    document = json.loads(path.read_text())
    for entry in document["packages"].values():
        entry.pop("license", None)
    path.write_text(json.dumps(document, indent=2))


@pytest.fixture
def node_project(project, serve):
    registry = serve()
    for label, license in NODE.items():
        registry.add_npm(label, license, dependencies={"zq-leaf": "1.0.0"} if label.startswith("@") else {})
    dependencies = {"@zq/top": "1.0.0", "zq-leaf": "2.0.0", "nickname": "npm:zq-real@1.0.0"}
    project.write({"package.json": json.dumps({"name": "shop", "version": "1.0.0", "dependencies": dependencies})})
    (project.home / ".npmrc").write_text(f"registry={registry.url}/npm/\n")
    (project.home / ".yarnrc").write_text(f'registry "{registry.url}/npm/"\ndisable-self-update-check true\n')
    settings = {
        "npmRegistryServer": f"{registry.url}/npm",
        "unsafeHttpWhitelist": ["127.0.0.1"],
        "enableTelemetry": False,
    }
    (project.home / ".yarnrc.yml").write_text(json.dumps(settings))
    return project


def test_npm(node_project):
    run(node_project, tool("npm"), "install", "--no-audit", "--no-fund")
    listed = json.loads(run(node_project, tool("npm"), "query", "*"))
    expected = {f"{each['name']}@{each['version']}": each["license"] for each in listed if each["location"]}
    assert found(node_project, "lockfile") == expected == NODE
    strip_licenses(node_project)
    assert found(node_project, "installed") == expected


@pytest.mark.parametrize(
    ("spec", "program", "variables"),
    [
        ("pnpm@10.34.9", "pnpm", {}),
        ("bun@1.4.4", "bun", {}),
        ("yarn@1.22.22", "yarn", {}),
        *(("@yarnpkg/cli-dist@4.18.1", "yarn", {"YARN_NODE_LINKER": name}) for name in ("pnp", "node-modules", "pnpm")),
    ],
)
def test_other_node_package_managers(node_project, spec, program, variables):
    run(node_project, npm_tool(spec, program), "install", **variables)
    assert found(node_project, "installed") == NODE
    for folder in (node_project.root / "node_modules", node_project.home / ".yarn"):
        shutil.rmtree(folder, ignore_errors=True)
    assert found(node_project, "registry", offline=False) == NODE


def test_verdaccio_with_a_token(project, tmp_path_factory):
    with servers.verdaccio(tmp_path_factory.mktemp("verdaccio")) as host:
        user = {"name": "ci", "password": "a-passphrase"}
        token = urllib3.request("PUT", f"http://{host}/-/user/org.couchdb.user:ci", json=user).json()["token"]
        for version, license in (("1.0.0", "ISC"), ("2.0.0", "GPL-3.0-only")):
            publish(host, token, npm_manifest(f"@acme/zq@{version}", license))
        project.write(
            {".npmrc": f"@acme:registry=http://{host}/\n", "package.json": '{"dependencies": {"@acme/zq": "1"}}'}
        )
        (project.home / ".npmrc").write_text(f"//{host}/:_authToken={token}\n")
        run(project, tool("npm"), "install", "--package-lock-only", "--no-audit", "--no-fund")
        strip_licenses(project)
        (project.home / ".npmrc").write_text(f"//{host}/:_authToken=expired\n")
        assert "refused the credentials" in project.licet("check").stdout
        (project.home / ".npmrc").write_text(f"//{host}/:_authToken={token}\n")
        assert found(project, "registry", offline=False) == {"@acme/zq@1.0.0": "ISC"}
        deep = project.check("--deep", offline=False)
        assert deep.report["diagnostics"] == []
        assert token not in deep.stdout + deep.stderr


def publish(host, token, manifest):
    name, version = manifest["name"], manifest["version"]
    body, file = tarball({"package/package.json": json.dumps(manifest)}), f"{name.rpartition('/')[2]}-{version}.tgz"
    dist = {"tarball": f"http://{host}/{name}/-/{file}", "shasum": hashlib.sha1(body).hexdigest()}
    document = {
        "name": name,
        "dist-tags": {"latest": version},
        "versions": {version: manifest | {"dist": dist}},
        "_attachments": {file: {"data": base64.b64encode(body).decode(), "length": len(body)}},
    }
    url, headers = f"http://{host}/{name.replace('/', '%2f')}", {"Authorization": f"Bearer {token}"}
    reply = urllib3.request("PUT", url, json=document, headers=headers)
    assert reply.status == 201, reply.data
