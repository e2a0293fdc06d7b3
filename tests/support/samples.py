"""Small projects as {path: text}."""

import json


def policy(tables="", **keys):
    return {"licet.toml": "".join(f"{key} = {json.dumps(value)}\n" for key, value in keys.items()) + tables}


def npm(licenses, dev=(), needs=None, own_license=None, folder=""):
    """An npm project from {"name@version": license or None}. `needs` maps a name to the names that it depends on."""
    needs = needs or {}
    versions = dict(label.rsplit("@", 1) for label in licenses)
    indirect = {name for names in needs.values() for name in names}
    manifest = {"name": "shop", "version": "1.0.0"} | ({"license": own_license} if own_license else {})
    entries = {"": manifest}
    for name, version in versions.items():
        entry = entries[f"node_modules/{name}"] = {"version": version}
        if name in dev:
            entry["dev"] = True
        if licenses[f"{name}@{version}"] is not None:
            entry["license"] = licenses[f"{name}@{version}"]
        if name in needs:
            entry["dependencies"] = {child: versions[child] for child in needs[name]}
        if name not in indirect:
            manifest.setdefault("devDependencies" if name in dev else "dependencies", {})[name] = version
    documents = {"package.json": manifest, "package-lock.json": {"lockfileVersion": 3, "packages": entries}}
    return {folder + name: json.dumps(document, indent=2) + "\n" for name, document in documents.items()}
