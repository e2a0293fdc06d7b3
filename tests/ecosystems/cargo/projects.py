"""Small Cargo projects for tests, and the real `cargo`."""

import hashlib
import json
import os
import subprocess
from functools import cache

from tests.support import tool
from tests.support.registry import crate, crate_manifest

CRATES = "registry+https://github.com/rust-lang/crates.io-index"
_OWN_ENVIRONMENT = dict(os.environ)  # before any test moves the home folder
GPL = "GPL-3.0-only"
VENDOR_CONFIG = '[source.crates-io]\nreplace-with = "v"\n[source.v]\ndirectory = "vendor"\n'


def policy(ships="", more=""):
    return {"licet.toml": f'allow = ["MIT"]\n{more}\n[ships]\n{ships}\n'}


def license_of(name):
    if "gpl" in name:
        return GPL
    return "MIT"


class Shop:
    """The package `shop`, given the rest of its manifest and {crate: the rest of its manifest}.

    Each crate is at 1.0.0, and is locked for every manifest that names it. Those with `gpl` in their name are GPL.
    """

    def __init__(self, manifest, crates, version="0.1.0", edition="2021"):
        self.crates = crates
        self.manifest = crate_manifest(f"shop@{version}", "MIT", f'edition = "{edition}"\n{manifest}')
        self.lock = "version = 4\n" + self._entry("shop", version, manifest)
        for name, more in crates.items():
            checksum = hashlib.sha256(crate(f"{name}@1.0.0", license_of(name), more=more)).hexdigest()
            self.lock += self._entry(name, "1.0.0", more, f'source = "{CRATES}"\nchecksum = "{checksum}"\n')
        self.files = {"Cargo.toml": self.manifest, "Cargo.lock": self.lock}
        self.vendor = {
            f"vendor/{name}/Cargo.toml": crate_manifest(f"{name}@1.0.0", license_of(name), more)
            for name, more in crates.items()
        }

    def _entry(self, name, version, manifest, source=""):
        needs = [other for other in self.crates if other in manifest]
        return f'\n[[package]]\nname = "{name}"\nversion = "{version}"\n{source}dependencies = {json.dumps(needs)}\n'

    def publish(self, registry):
        for name, more in self.crates.items():
            registry.add_crate(f"{name}@1.0.0", license_of(name), more=more)
        return registry.environment()


def shipped(done):
    """The scope of each crate that a report says some build has."""
    return {each["name"]: each["scope"] for each in done.packages.values() if each.get("ships", True)}


def downloads(registry):
    return sorted(path.split("/")[2] for path in registry.asked if path.endswith("/download"))


@cache
def _toolchain():
    """rustup's proxy needs the real home folder; the toolchain's own programs do not."""
    tool("cargo")
    return subprocess.check_output([tool("rustc"), "--print", "sysroot"], env=_OWN_ENVIRONMENT, text=True).strip()


def cargo(project, *arguments):
    environment = project.environment({"RUSTC": f"{_toolchain()}/bin/rustc", "CARGO_NET_RETRY": "0"})
    command = [f"{_toolchain()}/bin/cargo", *arguments]
    return subprocess.run(command, cwd=project.root, env=environment, capture_output=True, text=True, timeout=60)
