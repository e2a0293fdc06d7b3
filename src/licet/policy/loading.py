"""Finds and reads the policy that governs a folder, with the files that it extends."""

import posixpath
from collections.abc import Sequence

from licet.errors import FileError, PolicyError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.limits import MIB
from licet.model.diagnostics import Location
from licet.parsing.documents import RESTORE, parse_toml
from licet.parsing.toml_places import value_lines
from licet.policy.building import build_policy
from licet.policy.document import PolicyTable
from licet.policy.keys import check_keys
from licet.policy.model import BUILT_IN, Policy

POLICY_FILE = "licet.toml"
BUILT_IN_NAME = "licet:default"  # what `extends` calls the built-in policy
_PYPROJECT = "pyproject.toml"
_SIZE_LIMIT = 16 * MIB
_EXTENDS_LIMIT = 32  # files in one chain


def load_policy(tree: Tree, path: str) -> Policy:
    """Returns the policy in a file of a tree. Raises PolicyError if there is none, or if it is not valid."""
    table = _read_table(tree, path)
    if table is None:
        raise PolicyError(_no_policy_in(path), hint="check the path, or write a policy with `licet init`")
    return _load(tree, table)


class Policies:
    """The policies of one tree, each read once. Its methods raise PolicyError for one that is not valid."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._by_folder: dict[str, Policy | None] = {}

    def own(self, folder: str) -> Policy | None:
        """Returns the policy in this very folder: its `licet.toml`, else `[tool.licet]` in its `pyproject.toml`."""
        if folder not in self._by_folder:
            self._by_folder[folder] = self._load_from(folder)
        return self._by_folder[folder]

    def nearest(self, folder: str) -> Policy:
        """Returns the nearest policy at or above a folder, or else the built-in one."""
        for above in self._tree.upwards(folder):
            policy = self.own(above)
            if policy is not None:
                return policy
        return BUILT_IN

    def _load_from(self, folder: str) -> Policy | None:
        path = join(folder, POLICY_FILE)
        table = _read_table(self._tree, path)
        if table is None and POLICY_FILE in self._tree.entries(folder):
            # Such as a link into a submodule that is not checked out. A laxer policy must not take its place.
            hint = "restore what it links to, or remove it"
            raise PolicyError("the policy is a broken link, or not a file", at=Location(path), hint=hint)
        if table is None:
            table = _read_table(self._tree, join(folder, _PYPROJECT))
        if table is None:
            return None
        return _load(self._tree, table)


def _read_table(tree: Tree, path: str) -> PolicyTable | None:
    """Returns the table that holds a file's policy. None if there is no such file, or no `[tool.licet]` in it."""
    is_pyproject = posixpath.basename(path) == _PYPROJECT
    try:
        text = tree.read_text(path, _SIZE_LIMIT)
        if text is None or (is_pyproject and "licet" not in text):
            return None
        document = PolicyTable(parse_toml(text, path), path, value_lines(text))
    except FileError as error:
        hint = error.hint
        if hint and RESTORE in hint:  # That advice is for a lockfile. No tool generates a policy.
            hint = "correct the policy"
        raise PolicyError(error.message, at=error.at, hint=hint) from None
    if not is_pyproject:
        return document
    tools = document.table("tool")
    if "licet" not in tools:
        return None
    return tools.table("licet")


def _load(tree: Tree, table: PolicyTable) -> Policy:
    """Returns the policy of a table: follows `extends` to its end, then lays each file over the one that it extends."""
    chain = [table]
    check_keys(table)
    extends = table.text("extends")
    while extends is not None and extends != BUILT_IN_NAME:
        extended = _read_extended(tree, chain, extends)
        chain.append(extended)
        check_keys(extended)
        extends = extended.text("extends")

    policy = Policy()
    if extends == BUILT_IN_NAME:
        policy = BUILT_IN
    for each in reversed(chain):
        policy = build_policy(each, policy)
    return policy._replace(folder=posixpath.dirname(table.path))


def _read_extended(tree: Tree, chain: Sequence[PolicyTable], extends: str) -> PolicyTable:
    """Returns the table of the file that the last of a chain of policies `extends`."""
    extending = chain[-1]
    at = extending.at("extends")
    if "://" in extends:
        raise PolicyError("`extends` takes a local file, not an address", at=at, hint="commit a copy of it")
    if len(chain) == _EXTENDS_LIMIT:
        raise PolicyError(f"`extends` is over the limit of {_EXTENDS_LIMIT} files", at=at, hint="merge some")
    path = join(posixpath.dirname(extending.path), extends.replace("\\", "/"))
    if any(path == table.path for table in chain):
        raise PolicyError(f"{path} ends up extending itself", at=at, hint="remove one `extends`")
    extended = _read_table(tree, path)
    if extended is None:
        raise PolicyError(_no_policy_in(path), at=at, hint="give its path from this file's folder")
    return extended


def _no_policy_in(path: str) -> str:
    if path.endswith(_PYPROJECT):
        return f"there is no [tool.licet] table in {path}"
    return f"there is no policy file {path}"
