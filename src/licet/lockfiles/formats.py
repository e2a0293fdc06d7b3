"""Tells from a file's path what it is: a lockfile of some format, or another file that asks for dependencies."""

from collections.abc import Iterator

from licet.ecosystems import ECOSYSTEMS
from licet.ecosystems.common.description import SBOM_ADVICE, DependencyFile, Format
from licet.fs.globs import PathIndex
from licet.model.tuples import NamedTuple

# The dependency files of ecosystems that have no row in the table. A row that names one of them takes it over.
_UNSUPPORTED = DependencyFile(
    patterns=(
        "packages.config",
        "paket.lock",
        "pubspec.lock",
        "pubspec.yaml",
        "mix.lock",
        "mix.exs",
        "deno.lock",
        "deno.json",
        "deno.jsonc",
        "conda-lock.yml",
        "renv.lock",
        "Cartfile.resolved",
        "Gopkg.lock",
        "build.sbt",
        "vcpkg.json",
        "stack.yaml.lock",
        "cabal.project.freeze",
    ),
    advice=f"export its packages to {SBOM_ADVICE}",
)


class FileKind(NamedTuple):
    """A kind of dependency file, and the ecosystem whose lockfiles can stand for it."""

    file: DependencyFile
    ecosystem: str | None


def _all_formats() -> Iterator[Format]:
    for ecosystem in ECOSYSTEMS.values():
        for format in ecosystem.formats:
            yield format._replace(ecosystem=ecosystem.name)


def _all_kinds() -> Iterator[FileKind]:
    for ecosystem in ECOSYSTEMS.values():
        for file in ecosystem.dependency_files:
            yield FileKind(file, ecosystem.name)
    yield FileKind(_UNSUPPORTED, None)


FORMATS = tuple(_all_formats())
_FORMAT_INDEX = PathIndex((pattern, format) for format in FORMATS for pattern in format.lockfiles)
_KIND_INDEX = PathIndex((pattern, kind) for kind in _all_kinds() for pattern in kind.file.patterns)
_SUPERSEDED_BY = dict(pair for ecosystem in ECOSYSTEMS.values() for pair in ecosystem.superseded)


def format_of(path: str) -> Format | None:
    """The lockfile format that a file's name stands for, else None."""
    return _FORMAT_INDEX.get(path)


def is_lockfile(path: str) -> bool:
    """Whether a file's name is that of a lockfile that licet reads."""
    return format_of(path) is not None


def kind_of(path: str) -> FileKind | None:
    """The kind of a file that asks for dependencies. None for a lockfile that licet reads, and for any other file."""
    kind = _KIND_INDEX.get(path)
    if kind is None or is_lockfile(path):
        return None
    return kind


def readable_format_of(path: str) -> Format | None:
    """The format in which a lockfile is read, or another dependency file that no lockfile covers. Else None."""
    kind = kind_of(path)
    if kind is not None and kind.file.format is not None:
        return kind.file.format._replace(ecosystem=kind.ecosystem)
    return format_of(path)


def superseded_by(name: str) -> str | None:
    """The name of the lockfile that is used instead of this one if both are in a folder, else None."""
    return _SUPERSEDED_BY.get(name)
