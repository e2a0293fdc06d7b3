"""Projects that the real package managers locked and installed, from registries on loopback."""

import json
import os
import shutil
from pathlib import Path

from tests.support import tool
from tests.support.real_installs import found, run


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
