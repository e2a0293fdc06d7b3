"""Projects that the tests of list, notices and init share."""

import json

from tests.support.registry import crate_manifest, npm_manifest, split
from tests.support.samples import npm


def installed(label, license, files=None):
    """An npm package in node_modules."""
    inside = {"package.json": json.dumps(npm_manifest(label, license))} | (files or {})
    return {f"node_modules/{split(label)[0]}/{path}": content for path, content in inside.items()}


def npm_with_texts(licenses, **more):
    """An installed npm project in which each package has a license file of its own."""
    files = npm(licenses, **more)
    for label, license in licenses.items():
        files |= installed(label, license, {"LICENSE": f"Copyright the authors of {label}\n"})
    return files


def cargo(project, registry, licenses, dev=(), files=None):
    """Writes a Cargo project from {"name@version": license}, and publishes its crates. `files` are by label."""
    source = "sparse+" + registry.environment()["LICET_CARGO_REGISTRY"]
    needs, entries, sections = [], [], {"dependencies": "", "dev-dependencies": ""}
    for number, (label, license) in enumerate(licenses.items()):
        name, version = split(label)
        checksum = registry.add_crate(label, license, (files or {}).get(label))
        needs.append(f"{name} {version}")
        entries.append(f'name = "{name}"\nversion = "{version}"\nsource = "{source}"\nchecksum = "{checksum}"\n')
        use = f'c{number} = {{ package = "{name}", version = "={version}" }}\n'
        sections["dev-dependencies" if name in dev else "dependencies"] += use
    entries.append(f'name = "shop"\nversion = "1.0.0"\ndependencies = {json.dumps(needs)}\n')
    manifest = crate_manifest("shop@1.0.0", "MIT", "".join(f"[{name}]\n{uses}" for name, uses in sections.items()))
    lockfile = "version = 4\n" + "".join(f"\n[[package]]\n{entry}" for entry in entries)
    project.write({"Cargo.toml": manifest, "Cargo.lock": lockfile})


def verdicts(project, *arguments, registry=None):
    """Each package's verdict from `licet check`, by `name@version`."""
    done = project.check(*arguments, env=registry and registry.environment(), offline=registry is None)
    assert done.packages, done.stderr
    return {label: package["verdict"] for label, package in done.packages.items()}
