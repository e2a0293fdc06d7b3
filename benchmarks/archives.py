"""Measures the bytes and requests that license files cost by Range, beside whole archives.

Usage: python benchmarks/archives.py [--wheels FOLDER] [--modules FOLDER] [--large]

`--wheels` is a folder that `pip download` filled, and `--modules` is `cache/download` in Go's module cache. `--large`
makes up a module and a wheel of 500 MiB. A loopback server serves them in three ways: with ranges, with ranges but no
suffixes, and with none. The bytes are those of all bodies, index pages included. The files found must be the same.
"""

import argparse
import os
import re
import sys
import tempfile
import zipfile
from io import BytesIO
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))

from licet.fs.files import Folder
from licet.model.licenses import Unresolved
from licet.model.packages import Lockfile, Package
from licet.model.purl import python_name
from licet.resolver import Resolver
from tests.network.range_server import RangeRegistry
from tests.support.bench import APACHE, package
from tests.support.registry import core_metadata


def add_wheels(folder: Path, registry: RangeRegistry) -> list[Package]:
    packages = []
    for path in sorted(folder.glob("*.whl")):
        name, version, *_ = path.name.split("-")
        registry.add_file(python_name(name), path.name, path.read_bytes())
        packages.append(package("pypi", f"{python_name(name)}@{version}"))
    return packages


def add_modules(folder: Path, registry: RangeRegistry) -> list[Package]:
    packages = []
    for path in sorted(folder.rglob("@v/*.zip")):
        relative = path.relative_to(folder).as_posix()
        registry.pages[f"/{relative}"] = path.read_bytes()
        label = re.sub("!(.)", lambda match: match[1].upper(), relative.removesuffix(".zip").replace("/@v/", "@"))
        packages.append(package("golang", label))
    return packages


def add_large(registry: RangeRegistry) -> list[Package]:
    def archive(folder: str, files: dict[str, str]) -> bytes:
        raw = BytesIO()
        with zipfile.ZipFile(raw, "w") as zipped:
            for path, text in files.items():
                zipped.writestr(path, text)
            for number in range(500):
                zipped.writestr(f"{folder}/data/{number}.bin", bytes(2**20))
        return raw.getvalue()

    module = "code.example.test/zq@v1.0.0"
    registry.pages["/code.example.test/zq/@v/v1.0.0.zip"] = archive(module, {f"{module}/LICENSE": APACHE})
    metadata = {"zq-1.0.dist-info/METADATA": core_metadata("zq@1.0", "MIT"), "zq-1.0.dist-info/LICENSE": APACHE}
    registry.add_file("zq", "zq-1.0-py3-none-any.whl", archive("zq", metadata))
    return [package("golang", module), package("pypi", "zq@1.0")]


def license_files(registry: RangeRegistry, packages: list[Package], style: str) -> list[object]:
    """Fetches the files as `--deep` does, with an empty store and nothing installed."""
    registry.style, registry.sent = style, 0
    registry.requests.clear()
    with tempfile.TemporaryDirectory() as folder, Resolver(deep=True) as resolver:
        os.environ.clear()
        os.environ.update(registry.environment(), LICET_GOLANG_REGISTRY=registry.url, HOME=f"{folder}/home")
        found = resolver.license_files(Folder(folder), Lockfile("bom.json", "benchmark", tuple(packages)), packages)
    for failure in found:
        if isinstance(failure, Unresolved):
            sys.exit(failure.reason)
    return list(found)


def compare(title: str, registry: RangeRegistry, packages: list[Package]) -> None:
    expected = license_files(registry, packages, "ignores")
    whole = registry.sent
    print(f"{len(packages)} {title}")
    print(f"  whole:       {whole / 1e6:6.1f} MB, {len(registry.ranges)} requests for archives")
    for label, style in (("by range:   ", "exact"), ("no suffixes:", "rejects_suffixes")):
        if license_files(registry, packages, style) != expected:
            sys.exit("the license files differ")
        share = f"1/{whole / registry.sent:.0f} of the bytes"
        print(f"  {label} {registry.sent / 1e6:6.1f} MB, {len(registry.ranges)} requests for archives, {share}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheels", type=Path)
    parser.add_argument("--modules", type=Path)
    parser.add_argument("--large", action="store_true")
    arguments = parser.parse_args()
    if arguments.wheels:
        with RangeRegistry() as registry:
            compare("wheels", registry, add_wheels(arguments.wheels, registry))
    if arguments.modules:
        with RangeRegistry() as registry:
            compare("Go modules", registry, add_modules(arguments.modules, registry))
    if arguments.large:
        with RangeRegistry() as registry:
            license_files(registry, add_large(registry), "exact")
            print(f"A module and a wheel of 500 MiB: {registry.sent / 1e3:.0f} kB, {len(registry.ranges)} requests")


if __name__ == "__main__":
    main()
