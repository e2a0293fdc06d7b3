"""The arguments that the commands which read lockfiles have in common."""

import argparse

from licet.pipeline import Settings


def add_paths(parser: argparse.ArgumentParser) -> None:
    """Adds the folders and lockfiles to read."""
    parser.add_argument("paths", nargs="*", metavar="PATH", help="a folder to search, or a lockfile (default: .)")


def add_policy_option(parser: argparse.ArgumentParser) -> None:
    """Adds `--policy`."""
    parser.add_argument("--policy", metavar="FILE|ADDRESS", help="instead of the licet.toml nearest to each lockfile")


def add_source_options(parser: argparse.ArgumentParser) -> None:
    """Adds `--policy`, and the flags that decide which sources are asked for licenses."""
    add_policy_option(parser)
    parser.add_argument("--offline", action="store_true", help="ask no registry")
    parser.add_argument("--verify", action="store_true", help="ask the registry even where the lockfile has a license")
    parser.add_argument("--deep", action="store_true", help="read every package's license files")


def add_fail_on_option(parser: argparse.ArgumentParser, default: str = "deny") -> None:
    """Adds `--fail-on`."""
    parser.add_argument(
        "--fail-on", choices=("deny", "review", "never"), default=default, help="what blocks (default: %(default)s)"
    )


def add_org_policy_option(parser: argparse.ArgumentParser) -> None:
    """Adds `--org-policy`."""
    parser.add_argument("--org-policy", metavar="FILE|ADDRESS", help="a second policy, which the first cannot loosen")


def add_check_options(parser: argparse.ArgumentParser) -> None:
    """Adds every flag of `check` but those for its output."""
    add_source_options(parser)
    add_org_policy_option(parser)
    parser.add_argument("--base", metavar="REF", help="let findings that this commit already had pass")
    add_fail_on_option(parser)


def settings_from(arguments: argparse.Namespace) -> Settings:
    """Returns the pipeline's settings from the arguments of the same names. One that a command lacks is its default."""
    given = {name: value for name, value in vars(arguments).items() if name in Settings._fields}
    given["paths"] = given.get("paths") or (".",)
    return Settings(**given)
