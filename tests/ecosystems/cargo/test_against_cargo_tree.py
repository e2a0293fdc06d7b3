"""Made-up feature graphs, against what the real `cargo tree` builds of them."""

import json
import os
import random

import pytest

from licet.ecosystems.common.this_machine import this_platform
from licet.fs.files import Folder
from licet.lockfiles.selection import Selection
from licet.model.shipping import Platform, Targets
from licet.pipeline.reading import ProjectReader
from licet.resolver import Resolver
from tests.ecosystems.cargo.projects import VENDOR_CONFIG, cargo

SEEDS = int(os.environ.get("CARGO_TREE_SEEDS", "12"))
CRATE_COUNT = 24
FEATURES = ("f0", "f1", "f2")
TARGETS = (
    *[""] * 9,
    "cfg(unix)",
    "cfg(windows)",
    "cfg(any())",
    'cfg(all(unix, not(target_os = "macos")))',
    'cfg(any(windows, target_arch = "wasm32"))',
    'cfg(not(target_pointer_width = "64"))',
    "x86_64-pc-windows-msvc",
)


def manifest(rng, name, later, kinds, head=""):
    """A manifest that depends on some of the `later` crates."""
    sections = {}
    is_optional = {}
    for needed in rng.sample(later, min(len(later), rng.randint(2, 4))):
        alias = rng.choice([needed, needed, f"{needed}-renamed"])
        for kind in sorted({rng.choice(kinds) for _ in range(rng.choice([1, 1, 2]))}):
            optional = kind != "dev-dependencies" and rng.random() < 0.55
            is_optional[alias] = is_optional.get(alias, False) or optional
            target = rng.choice(TARGETS)
            if target:
                kind = f"target.'{target}'.{kind}"
            fields = f'package = "{needed}", version = "1", optional = {json.dumps(optional)}, '
            fields += f"default-features = {json.dumps(rng.random() < 0.6)}, "
            fields += f"features = {json.dumps(rng.sample(FEATURES, rng.choice([0, 0, 1])))}"
            sections[kind] = sections.get(kind, "") + f"{alias} = {{ {fields} }}\n"

    switches = []
    for alias, optional in is_optional.items():
        switches.append(f"{alias}/{rng.choice(FEATURES)}")
        if optional:
            switches += [rng.choice([alias, f"dep:{alias}"]), f"{alias}?/{rng.choice(FEATURES)}"]
    text = f'[package]\nname = "{name}"\nversion = "1.0.0"\n{head}\n[features]\n'
    for position, feature in enumerate(("default", *FEATURES)):
        choices = [*switches, *FEATURES[position:]]
        text += f"{feature} = {json.dumps(rng.sample(choices, min(len(choices), rng.randint(0, 2))))}\n"
    return text + "".join(f"[{section}]\n{rows}" for section, rows in sections.items())


def made_up_workspace(seed):
    rng = random.Random(seed)
    names = [f"zq-{number}" for number in range(CRATE_COUNT)]
    kinds = ["dependencies"] * 4 + ["build-dependencies"]
    files = {
        "Cargo.toml": f'[workspace]\nmembers = ["app", "tool"]\nresolver = "{1 + seed % 2}"\n',
        ".cargo/config.toml": VENDOR_CONFIG,
    }
    for member in ("app", "tool"):
        files[f"{member}/Cargo.toml"] = manifest(rng, member, names[:8], [*kinds, "dev-dependencies"])
        files[f"{member}/src/lib.rs"] = ""
    for position, name in enumerate(names):
        head = rng.choice(["[lib]\nproc-macro = true", *[""] * 6])
        files[f"vendor/{name}/Cargo.toml"] = manifest(rng, name, names[position + 1 : position + 9], kinds, head)
        files[f"vendor/{name}/src/lib.rs"] = ""
        files[f"vendor/{name}/.cargo-checksum.json"] = '{"files": {}}'
    return files


def tree(project, *flags):
    done = cargo(project, "tree", "--offline", "--workspace", "--prefix", "none", *flags)
    assert done.returncode == 0, done.stderr
    return {line.split()[0] for line in done.stdout.splitlines() if line.startswith("zq-")}


def built(project, targets, *scopes):
    with Resolver(offline=True) as resolver:
        lockfile = ProjectReader(resolver).read(Folder(str(project.root)), "Cargo.lock", Selection(targets=targets))
    assert lockfile.diagnostics == ()
    return {package.name for package in lockfile.packages if not package.not_shipped and package.scope in scopes}


@pytest.mark.parametrize("seed", range(SEEDS))
def test_what_is_built_is_what_cargo_builds(bench, seed):
    here = this_platform()
    if here.os == "windows":
        pytest.skip("needs a host that is not Windows, of which Cargo builds for two kinds")
    project = bench.project.write(made_up_workspace(seed))
    features, flags = [("default", []), ("all", ["--all-features"]), (("app/f1",), ["--features", "app/f1"])][seed % 3]
    for_windows = tree(project, "--edges", "normal,build", "--target", "x86_64-pc-windows-msvc", *flags)

    targets = Targets(platforms=(here,), features=features)
    assert built(project, targets, "runtime") == tree(project, "--edges", "normal,no-proc-macro", *flags)
    assert built(project, targets, "runtime", "build") == tree(project, "--edges", "normal,build", *flags)
    assert built(project, targets, "runtime", "build", "dev") == tree(project, *flags)

    on_both = built(project, targets._replace(platforms=(here, Platform("windows", "x64"))), "runtime", "build")
    anywhere = built(project, targets._replace(platforms=()), "runtime", "build")
    assert for_windows <= on_both <= anywhere <= tree(project, "--edges", "normal,build", "--target", "all", *flags)
