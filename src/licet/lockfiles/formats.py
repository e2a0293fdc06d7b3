"""The lockfile formats that licet reads."""

from typing import NamedTuple


class Format(NamedTuple):
    name: str
    ecosystem: str | None  # a purl type; None for an SBOM, which may mix them
    lockfiles: tuple[str, ...]  # file names, in which one `*` stands for any text. An SBOM is known by its content.
    manifests: tuple[str, ...]  # the files beside the lockfile that bear on the result
    module: str  # in `licet.lockfiles.readers`


FORMATS = (
    Format("npm", "npm", ("package-lock.json", "npm-shrinkwrap.json"), ("package.json",), "npm"),
    Format("pnpm", "npm", ("pnpm-lock.yaml",), ("package.json", "pnpm-workspace.yaml"), "pnpm"),
    Format("yarn", "npm", ("yarn.lock",), ("package.json",), "yarn"),
    Format("bun", "npm", ("bun.lock",), ("package.json",), "bun"),
    Format("cargo", "cargo", ("Cargo.lock",), ("Cargo.toml",), "cargo"),
    Format("poetry", "pypi", ("poetry.lock",), ("pyproject.toml",), "poetry"),
    Format("uv", "pypi", ("uv.lock",), ("pyproject.toml",), "uv"),
    Format("pylock", "pypi", ("pylock.toml", "pylock.*.toml"), ("pyproject.toml",), "pylock"),
    Format("pdm", "pypi", ("pdm.lock",), ("pyproject.toml",), "pdm"),
    Format("pipenv", "pypi", ("Pipfile.lock",), ("Pipfile", "pyproject.toml"), "pipenv"),
    Format("composer", "composer", ("composer.lock",), ("composer.json",), "composer"),
    Format("go", "golang", ("go.mod",), ("go.sum", "go.work"), "go"),
    Format("gradle", "maven", ("gradle.lockfile", "*-gradle.lockfile"), (), "gradle"),
    Format("bundler", "gem", ("Gemfile.lock", "gems.locked"), (), "bundler"),
    Format("cocoapods", "cocoapods", ("Podfile.lock",), (), "cocoapods"),
    Format("conan", "conan", ("conan.lock",), (), "conan"),
    Format("swift", "swift", ("Package.resolved",), (), "swift"),
    Format("cyclonedx", None, (), (), "cyclonedx"),
    Format("spdx", None, (), (), "spdx"),
)

_BY_NAME = {name: row for row in FORMATS for name in row.lockfiles}
_BY_PATTERN = [(name.split("*"), row) for name, row in _BY_NAME.items() if "*" in name]


def format_of(path: str) -> Format | None:
    """The format that a file's name stands for."""
    name = path.rpartition("/")[2]
    for (start, end), row in _BY_PATTERN:
        if name.startswith(start) and name.endswith(end):
            return row
    return _BY_NAME.get(name)


def is_lockfile(path: str) -> bool:
    return format_of(path) is not None
