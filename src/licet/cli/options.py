"""The flags that the commands which read lockfiles have in common."""

import argparse

from licet.pipeline import Settings


def add_paths(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("paths", nargs="*", metavar="PATH", help="a folder to search, or a lockfile (default: .)")


def add_source_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--policy", metavar="FILE", help="instead of the licet.toml nearest to each lockfile")
    parser.add_argument("--offline", action="store_true", help="ask no registry")
    parser.add_argument("--verify", action="store_true", help="ask the registry even where the lockfile has a license")
    parser.add_argument("--deep", action="store_true", help="read every package's license files")


def add_check_options(parser: argparse.ArgumentParser) -> None:
    """Every flag of `check` but for its paths and its output."""
    add_source_options(parser)
    parser.add_argument("--base", metavar="REF", help="let findings that this commit already had pass")
    parser.add_argument(
        "--fail-on", choices=("deny", "review", "never"), default="deny", help="what blocks (default: %(default)s)"
    )


def settings_from(arguments: argparse.Namespace) -> Settings:
    given = {name: value for name, value in vars(arguments).items() if name in Settings._fields}
    return Settings(**given)._replace(paths=given.get("paths") or (".",))
