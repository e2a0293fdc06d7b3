"""Projects that the real package managers locked and installed, from registries on loopback."""

import base64
import hashlib
import json
import os
import shutil
import subprocess
import sys
from importlib.metadata import distributions
from pathlib import Path

import pytest
import urllib3

from tests.sources import servers
from tests.sources.bench import pypi
from tests.support import tool
from tests.support.registry import core_metadata, npm_manifest, tarball, wheel
from tests.support.tools import npm_tool, python_tool

NODE = {"@zq/top@1.0.0": "MIT", "zq-leaf@1.0.0": "ISC", "zq-leaf@2.0.0": "(Zlib OR MIT)", "zq-real@1.0.0": "0BSD"}
PYTHON = {"zq-top@1.0": "MIT", "zq-leaf@2.0": "ISC OR Zlib"}


def run(project, *command, **variables):
    environment = project.environment({"npm_config_update_notifier": "false", "DO_NOT_TRACK": "1"} | variables)
    done = subprocess.run(command, cwd=project.root, env=environment, capture_output=True, text=True, timeout=180)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def found(project, source, **options):
    """Each package's license as it was written, all of which must come from one source."""
    done = project.check(**options)
    assert done.returncode == 0, done.stdout + done.stderr
    statements = {label: package["licenses"][0] for label, package in done.packages.items()}
    assert {statement["source"] for statement in statements.values()} == {source}
    return {label: statement["raw"] for label, statement in statements.items()}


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


def test_cargo_with_a_mirror_and_a_private_sparse_index(project, serve):
    mirror, private = serve(), serve(authorization="t0ken")
    mirror.add_crate("zq-open@1.0.0", "MIT/Apache-2.0")
    mirror.add_crate("zq-closed@1.0.0", "GPL-3.0-only")
    private.add_crate("zq-closed@1.0.0", "ISC")
    dependencies = 'zq-open = "1"\nzq-closed = { version = "1", registry = "acme" }\n'
    project.write({"Cargo.toml": f'[package]\nname = "shop"\n[dependencies]\n{dependencies}', "src/lib.rs": ""})
    project.write(
        {
            "../home/.cargo/config.toml": '[source.crates-io]\nreplace-with = "mirror"\n'
            f'[source.mirror]\nregistry = "sparse+{mirror.url}/cargo/"\n'
            f'[registries.acme]\nindex = "sparse+{private.url}/cargo/"\ncredential-provider = "cargo:token"\n',
            "../home/.cargo/credentials.toml": '[registries.acme]\ntoken = "t0ken"\n',
        }
    )
    rustup = {"RUSTUP_HOME": os.environ.get("RUSTUP_HOME") or str(Path(tool("cargo")).parents[2] / ".rustup")}
    listed = json.loads(run(project, tool("cargo"), "metadata", "--format-version", "1", **rustup))["packages"]
    expected = {f"{each['name']}@{each['version']}": each["license"] for each in listed if each["source"]}
    assert expected == {"zq-open@1.0.0": "MIT/Apache-2.0", "zq-closed@1.0.0": "ISC"}
    caches = project.home / ".cargo/registry"
    assert found(project, "installed") == expected
    shutil.rmtree(caches / "src")
    assert found(project, "installed") == expected
    run(project, tool("cargo"), "vendor", "--respect-source-config", **rustup)
    shutil.rmtree(caches)
    assert found(project, "installed") == expected
    shutil.rmtree(project.root / "vendor")
    assert found(project, "registry", offline=False) == expected


@pytest.fixture(scope="module")
def python_index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pypiserver")
    top = wheel("zq-top@1.0", [f"License-Expression: {PYTHON['zq-top@1.0']}", "Requires-Dist: zq-leaf"])
    (folder / "zq_top-1.0-py3-none-any.whl").write_bytes(top)
    (folder / "zq_leaf-2.0-py3-none-any.whl").write_bytes(wheel("zq-leaf@2.0", PYTHON["zq-leaf@2.0"]))
    with servers.pypiserver(folder) as host:
        yield host


PYPROJECT = '[project]\nname = "shop"\nversion = "1"\nrequires-python = ">=3.10"\ndependencies = ["zq-top"]\n'
PYTHON_TOOLS = {
    "poetry": (
        lambda: python_tool("poetry==2.5.1"),
        ["install"],
        {
            "pyproject.toml": PYPROJECT
            + '[tool.poetry]\npackage-mode = false\n[[tool.poetry.source]]\nname = "a"\nurl = "URL"'
        },
    ),
    "uv": (
        lambda: tool("uv"),
        ["sync", "--python", sys.executable],
        {"pyproject.toml": PYPROJECT + '[[tool.uv.index]]\nurl = "URL"\ndefault = true'},
    ),
    "pdm": (
        lambda: python_tool("pdm==2.29.4", also=["hishel<2"]),
        ["install", "--no-self"],
        {"pyproject.toml": PYPROJECT + '[[tool.pdm.source]]\nname = "pypi"\nurl = "URL"'},
    ),
}
QUIET = {"POETRY_KEYRING_ENABLED": "false", "PDM_CHECK_UPDATE": "false", "PDM_VENV_IN_PROJECT": "false"}


@pytest.mark.parametrize("name", PYTHON_TOOLS)
def test_python_package_managers_with_pypiserver(project, python_index, name):
    program, arguments, files = PYTHON_TOOLS[name]
    project.write({path: text.replace("URL", f"http://{python_index}/simple") for path, text in files.items()})
    path = os.pathsep.join([os.path.dirname(os.path.realpath(sys.executable)), os.environ["PATH"]])
    run(project, program(), *arguments, PATH=path, **QUIET)
    [site] = {folder.parent for folder in project.root.parent.glob("**/site-packages/zq_top-1.0.dist-info")}
    installed = (each.metadata for each in distributions(path=[str(site)]) if each.name.startswith("zq"))
    expected = {f"{each['Name']}@{each['Version']}": each["License-Expression"] for each in installed}
    assert found(project, "installed") == expected == PYTHON
    shutil.rmtree(site)
    assert found(project, "registry", offline=False, env={"LICET_TRUSTED_HOSTS": python_index}) == expected


def test_pipenvs_environment(bench):
    """The Pipfile stays empty: Pipenv asks the public index how to spell each name in it, whatever its sources."""
    bench.write({"Pipfile": ""})
    run(bench.project, python_tool("pipenv==2025.0.4"), "--python", sys.executable, VIRTUALENV_NO_SEED="1")
    [site] = bench.home.glob("**/site-packages")
    bench.write({site / "zq-1.0.dist-info/METADATA": core_metadata("zq@1.0", "ISC")})
    assert bench.local(pypi("zq@1.0"), lockfile="Pipfile.lock") == "ISC (installed)"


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
