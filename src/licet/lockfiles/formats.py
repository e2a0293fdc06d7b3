"""Tells from a file's path what it is: a lockfile of some format, or another file that asks for dependencies."""

from typing import NamedTuple

from licet.ecosystems import ECOSYSTEMS
from licet.ecosystems.common.description import SBOM_ADVICE, DependencyFile, Format
from licet.fs.globs import PathIndex

FORMATS = tuple(format._replace(ecosystem=row.name) for row in ECOSYSTEMS.values() for format in row.formats)

# The dependency files of ecosystems that have no row in the table.
_UNSUPPORTED = DependencyFile(
    (
        *("packages.lock.json", "packages.config", "paket.lock", "pubspec.lock", "mix.lock"),
        *("deno.lock", "conda-lock.yml", "pixi.lock", "renv.lock", "Cartfile.resolved"),
        *("Gopkg.lock", "build.sbt", "vcpkg.json", "stack.yaml.lock", "cabal.project.freeze"),
    ),
    f"export its packages to {SBOM_ADVICE}",
)


class FileKind(NamedTuple):
    """A kind of dependency file, and the ecosystem whose lockfiles can stand for it."""

    file: DependencyFile
    ecosystem: str | None


_KINDS = [FileKind(file, row.name) for row in ECOSYSTEMS.values() for file in row.dependency_files]
_KINDS.append(FileKind(_UNSUPPORTED, None))
_KIND_INDEX = PathIndex((pattern, kind) for kind in _KINDS for pattern in kind.file.patterns)
_FORMAT_INDEX = PathIndex((pattern, format) for format in FORMATS for pattern in format.lockfiles)


def format_of(path: str) -> Format | None:
    """The lockfile format that a file's name stands for."""
    return _FORMAT_INDEX.get(path)


def is_lockfile(path: str) -> bool:
    """Whether a file's name is that of a lockfile that licet reads."""
    return format_of(path) is not None


def kind_of(path: str) -> FileKind | None:
    """The kind of a file that asks for dependencies. None for a lockfile that licet reads, and for any other file."""
    kind = _KIND_INDEX.get(path)
    return kind if kind and not is_lockfile(path) else None
