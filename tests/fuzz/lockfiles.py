"""Fuzzes the lockfile readers with atheris: `python -m tests.fuzz.lockfiles CORPUS_FOLDER -max_total_time=300`.

An input's first byte picks one file of one sample project, and the rest takes that file's place.
"""

import sys
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages

import atheris

with atheris.instrument_imports(include=["licet"]):
    import licet.ecosystems
    import licet.lockfiles

    for package in (licet.ecosystems, licet.lockfiles):
        for module in walk_packages(package.__path__, f"{package.__name__}."):
            import_module(module.name)

from tests.fuzz.more_samples import MORE_SAMPLES
from tests.lockfiles.damage import read_damaged
from tests.lockfiles.reading import as_bytes
from tests.lockfiles.samples import SAMPLES

PROJECTS = [
    {path: as_bytes(content) for path, content in files.items()} for files in (*SAMPLES.values(), *MORE_SAMPLES)
]
TARGETS = [(files, path) for files in PROJECTS for path in files]


def read_one(data):
    if data:
        files, path = TARGETS[data[0] % len(TARGETS)]
        read_damaged(files | {path: data[1:]})


def main():
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for index, (files, path) in enumerate(TARGETS):
        (corpus / f"sample-{index}").write_bytes(bytes([index]) + files[path])
    atheris.Setup(sys.argv, read_one)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
