"""Finds and reads the policy that governs a folder, with the files that it extends.

The code for policy files is imported on use, since the built-in policy needs none of it.
"""

from __future__ import annotations

import posixpath
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from licet.errors import FileError, LicetError, PolicyError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.limits import MIB
from licet.model.diagnostics import Location
from licet.parsing.documents import RESTORE, parse_toml
from licet.policy.addresses import PolicyAddress, is_address, parse_address
from licet.policy.model import BUILT_IN, Policy

if TYPE_CHECKING:
    from licet.policy.document import PolicyTable

POLICY_FILE = "licet.toml"
BUILT_IN_NAME = "licet:default"  # what `extends` calls the built-in policy
_PYPROJECT = "pyproject.toml"
_SIZE_LIMIT = 16 * MIB
_EXTENDS_LIMIT = 32  # files in one chain


# Given an address and the path of the local policy that leads to it, if one does: that file's text.
RemoteReader = Callable[[PolicyAddress, str | None], str]


def load_policy(tree: Tree, path: str, remote: RemoteReader | None = None) -> Policy:
    """Returns the policy in a file of a tree, or at an address. Raises PolicyError if there is none, or it is invalid.

    Without `remote`, a policy that needs a remote file is an error.
    """
    if is_address(path):
        table = _read_remote_table(parse_address(path), remote, local_path=None, at=None)
        return _load(tree, table, remote)._replace(folder=tree.top)
    local_table = _read_table(tree, path)
    if local_table is None:
        raise PolicyError(_no_policy_in(path), hint="check the path, or write a policy with `licet init`")
    return _load(tree, local_table, remote)


class Policies:
    """The policies of one tree, each read once. Its methods raise PolicyError for one that is not valid."""

    def __init__(self, tree: Tree, remote: RemoteReader | None = None) -> None:
        self._tree = tree
        self._remote = remote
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
        return _load(self._tree, table, self._remote)


def _read_table(tree: Tree, path: str) -> PolicyTable | None:
    """Returns the table that holds a file's policy. None if there is no such file, or no `[tool.licet]` in it."""
    try:
        text = tree.read_text(path, _SIZE_LIMIT)
    except FileError as error:
        raise _as_policy_error(error) from None
    if text is None:
        return None
    return _parse_table(text, path, is_pyproject=posixpath.basename(path) == _PYPROJECT)


def _read_remote_table(
    address: PolicyAddress, remote: RemoteReader | None, local_path: str | None, at: Location | None
) -> PolicyTable:
    """Returns the table of a remote file. If that cannot be had, no looser policy may take its place."""
    if remote is None:
        raise PolicyError(f"this command cannot fetch {address}", at=at, hint="give it a local policy")
    try:
        text = remote(address, local_path)
    except LicetError as error:
        raise PolicyError(f"the policy {address} cannot be had: {error.message}", at=at, hint=error.hint) from None
    table = _parse_table(text, str(address), is_pyproject=posixpath.basename(address.path) == _PYPROJECT)
    if table is None:
        raise PolicyError(_no_policy_in(str(address)), at=at, hint="name the file that holds the policy")
    if "texts" in table:
        raise PolicyError("a remote policy cannot supply texts", at=table.at("texts"), hint="keep them in the project")
    return table


def _as_policy_error(error: FileError) -> PolicyError:
    hint = error.hint
    if hint and RESTORE in hint:  # That advice is for a lockfile. No tool generates a policy.
        hint = "correct the policy"
    return PolicyError(error.message, at=error.at, hint=hint)


def _parse_table(text: str, path: str, *, is_pyproject: bool) -> PolicyTable | None:
    if is_pyproject and "licet" not in text:
        return None
    from licet.parsing.toml_places import value_lines
    from licet.policy.document import PolicyTable

    try:
        document = PolicyTable(parse_toml(text, path), path, value_lines(text))
    except FileError as error:
        raise _as_policy_error(error) from None
    if not is_pyproject:
        return document
    tools = document.table("tool")
    if "licet" not in tools:
        return None
    return tools.table("licet")


def _load(tree: Tree, table: PolicyTable, remote: RemoteReader | None) -> Policy:
    """Returns the policy of a table: follows `extends` to its end, then lays each file over the one that it extends."""
    chain = [table]
    from licet.policy.building import build_policy
    from licet.policy.keys import check_keys

    check_keys(table)
    extends = table.text("extends")
    while extends is not None and extends != BUILT_IN_NAME:
        extended = _read_extended(tree, chain, extends, remote)
        chain.append(extended)
        check_keys(extended)
        extends = extended.text("extends")

    policy = Policy()
    if extends == BUILT_IN_NAME:
        policy = BUILT_IN
    for each in reversed(chain):
        policy = build_policy(each, policy)
    return policy._replace(folder=posixpath.dirname(table.path))


def _read_extended(tree: Tree, chain: Sequence[PolicyTable], extends: str, remote: RemoteReader | None) -> PolicyTable:
    """Returns the table of the file that the last of a chain of policies `extends`."""
    extending = chain[-1]
    at = extending.at("extends")
    if len(chain) == _EXTENDS_LIMIT:
        raise PolicyError(f"`extends` is over the limit of {_EXTENDS_LIMIT} files", at=at, hint="merge some")
    address = None
    if is_address(extends):
        address = parse_address(extends, at)
    elif is_address(extending.path):
        address = parse_address(extending.path).beside(extends)
    path = str(address or join(posixpath.dirname(extending.path), extends.replace("\\", "/")))
    if any(path == table.path for table in chain):
        raise PolicyError(f"{path} ends up extending itself", at=at, hint="remove one `extends`")
    if address is not None:
        local_path = None
        if not is_address(chain[0].path):
            local_path = chain[0].path
        return _read_remote_table(address, remote, local_path, at)
    extended = _read_table(tree, path)
    if extended is None:
        raise PolicyError(_no_policy_in(path), at=at, hint="give its path from this file's folder")
    return extended


def _no_policy_in(path: str) -> str:
    if path.endswith(_PYPROJECT):
        return f"there is no [tool.licet] table in {path}"
    return f"there is no policy file {path}"
