"""Finding and reading the policy that governs a folder."""

import posixpath

from licet.errors import FileError, PolicyError
from licet.fs.files import Tree, join
from licet.limits import MIB
from licet.model.diagnostics import Location
from licet.parsing.documents import parse_toml
from licet.parsing.toml_places import value_lines
from licet.policy import keys
from licet.policy.document import PolicyTable
from licet.policy.model import BUILT_IN, Policy

POLICY_FILE = "licet.toml"
BUILT_IN_NAME = "licet:default"  # what `extends` calls the built-in policy
_SIZE_LIMIT = 16 * MIB
_EXTENDS_LIMIT = 32


def load_policy(tree: Tree, path: str) -> Policy:
    """The policy in a file that the user named."""
    table = _read(tree, path)
    if table is None:
        raise _missing(path)
    return _build(tree, table)


class Policies:
    """The policies of one tree, each read once."""

    def __init__(self, tree: Tree) -> None:
        self._tree = tree
        self._own: dict[str, Policy | None] = {}

    def own(self, folder: str) -> Policy | None:
        """The policy in this very folder."""
        if folder not in self._own:
            table = _read(self._tree, path := join(folder, POLICY_FILE))
            if table is None and POLICY_FILE in self._tree.entries(folder):
                # Such as a link into a submodule that is not checked out. A laxer policy must not take its place.
                hint = "restore what it links to, or remove it"
                raise PolicyError("the policy is a broken link, or not a file", at=Location(path), hint=hint)
            table = table or _read(self._tree, join(folder, "pyproject.toml"))
            self._own[folder] = None if table is None else _build(self._tree, table)
        return self._own[folder]

    def nearest(self, folder: str) -> Policy:
        return next(filter(None, map(self.own, self._tree.upwards(folder))), BUILT_IN)


def _read(tree: Tree, path: str) -> PolicyTable | None:
    try:
        text = tree.read_text(path, _SIZE_LIMIT)
        is_pyproject = posixpath.basename(path) == "pyproject.toml"
        if text is None or (is_pyproject and "licet" not in text):
            return None
        document = PolicyTable(parse_toml(text, path), path, value_lines(text))
    except FileError as error:
        hint = "correct the policy" if "generate" in (error.hint or "") else error.hint
        raise PolicyError(error.message, at=error.at, hint=hint) from None
    if not is_pyproject:
        return document
    return document.table("tool").table("licet") if "licet" in document.table("tool") else None


def _build(tree: Tree, table: PolicyTable) -> Policy:
    chain, policy = [table], Policy()
    while True:
        keys.check_keys(table := chain[-1])
        if (name := table.text("extends")) is None:
            break
        if name == BUILT_IN_NAME:
            policy = BUILT_IN
            break
        path, at = join(posixpath.dirname(table.path), name.replace("\\", "/")), table.at("extends")
        if "://" in name:
            raise PolicyError("`extends` takes a local file, not an address", at=at, hint="commit a copy of it")
        if len(chain) == _EXTENDS_LIMIT:
            raise PolicyError(f"`extends` is over the limit of {_EXTENDS_LIMIT} files", at=at, hint="merge some")
        if any(path == link.path for link in chain):
            raise PolicyError(f"{path} ends up extending itself", at=at, hint="remove one `extends`")
        if (extended := _read(tree, path)) is None:
            raise PolicyError(_missing(path).message, at=at, hint="give its path from this file's folder")
        chain.append(extended)
    for link in reversed(chain):
        policy = keys.apply(link, policy)
    return policy._replace(folder=posixpath.dirname(chain[0].path))


def _missing(path: str) -> PolicyError:
    what = f"no [tool.licet] table in {path}" if path.endswith("pyproject.toml") else f"no policy file {path}"
    return PolicyError(f"there is {what}", hint="check the path, or write a policy with `licet init`")
