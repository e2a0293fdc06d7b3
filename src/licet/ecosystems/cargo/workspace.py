"""The manifests of a Cargo workspace: which crates are members, and how each uses its dependencies."""

import re
from collections.abc import Collection, Iterable, Iterator
from typing import NamedTuple

from licet.ecosystems.cargo.manifest import cargo_claims
from licet.ecosystems.common import member_folders
from licet.ecosystems.common.document import LockfileDocument, Manifest
from licet.ecosystems.common.graph import SCOPES, OwnProject
from licet.fs.files import join
from licet.model.diagnostics import Location
from licet.model.licenses import Declaration
from licet.model.packages import Requirement, Scope
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string, strings, table

_SECTIONS: dict[str, Scope] = {
    "dependencies": "runtime",
    "build-dependencies": "build",
    "build_dependencies": "build",
    "dev-dependencies": "dev",
    "dev_dependencies": "dev",
}


class _Use(NamedTuple):
    crate: str
    requirement: Requirement  # its name differs from `crate` where the dependency is renamed
    scope: Scope
    versions: str
    folder: str | None  # of a path dependency, relative to the workspace


class Workspace:
    def __init__(self, document: LockfileDocument) -> None:
        self._document = document
        self._root = document.manifest("Cargo.toml", parse_toml)
        self._settings = table(self._root.data if self._root else {}, "workspace")
        self._named = set(map(join, strings(self._settings.get("members"))))
        self._uses: dict[str, dict[str, list[_Use]]] = {}  # by user and crate; local crates may share a name
        self.members: dict[str, Manifest] = {}
        self.outsiders: set[str] = set()  # path dependencies that are not members
        self.is_complete = self._root is not None  # every manifest that the others name was read
        self.project = self._project(self._root) if self._root else OwnProject()
        if self._root:
            self._load(self._root)

    def __contains__(self, name: str) -> bool:
        return name in self._uses

    def use_of(self, user: str, crate: str, version: str) -> tuple[Scope, Requirement | None]:
        """How a crate of the project needs a locked crate; as a runtime dependency if no manifest tells."""
        uses = self._uses.get(user, {}).get(crate)
        if not uses:
            return "runtime", None
        use = min(uses, key=lambda use: (not _may_accept(use.versions, version), SCOPES.index(use.scope)))
        return use.scope, use.requirement

    def unlocked(self, locked: Collection[str]) -> Iterator[tuple[str, Manifest]]:
        """Each dependency of a member that is not among the locked names."""
        for name, manifest in self.members.items():
            yield from ((crate, manifest) for crate in self._uses[name] if crate not in locked)

    def _project(self, root: Manifest) -> OwnProject:
        shared = table(self._settings, "package")
        package = table(root.data, "package")
        claims = cargo_claims(package or shared, shared)
        key = "license-file" if claims and claims[0].kind == "file" else "license"
        place = ("package",) if isinstance(package.get(key), str) else ("workspace", "package")
        line = toml_places.line_of(root.text, *place, key) if claims else None
        return OwnProject(
            string(package.get("name")) or None, Declaration(claims, "manifest", Location(root.path, line))
        )

    def _load(self, root: Manifest) -> None:
        document = self._document
        listed = member_folders.expand(document.tree, document.folder, strings(self._settings.get("members")))
        members = {"", *(folder for folder in listed if not self._is_excluded(folder))}
        patches = [*table(root.data, "patch").values(), root.data.get("replace")]
        patched = (use for patch in patches for use in self._section(patch, "runtime", root, ""))
        waiting = sorted(members) + _folders(patched)
        seen = set(waiting)
        for folder in waiting:
            manifest = document.manifest(join(folder, "Cargo.toml"), parse_toml) if folder else root
            if manifest is None:
                self.is_complete = False
            elif name := string((table(manifest.data, "package") or table(manifest.data, "project")).get("name")):
                paths = _folders(self._record(name, manifest, folder))
                waiting += sorted(set(paths) - seen)
                seen.update(paths)
                if folder in members:
                    self.members[name] = manifest
                    # Cargo makes a member of each path dependency that lies inside a workspace.
                    members.update(path for path in paths if "workspace" in root.data and not self._is_excluded(path))
                else:
                    self.outsiders.add(name)

    def _record(self, name: str, manifest: Manifest, folder: str) -> list[_Use]:
        uses = [
            use
            for holder in (manifest.data, *table(manifest.data, "target").values())
            for section, scope in _SECTIONS.items()
            for use in self._section(table(holder, section), scope, manifest, folder)
        ]
        by_crate = self._uses.setdefault(name, {})
        for use in uses:
            by_crate.setdefault(use.crate, []).append(use)
        return uses

    def _section(self, section: object, scope: Scope, manifest: Manifest, folder: str) -> Iterator[_Use]:
        for key, value in table(section).items():
            base = folder
            if table(value).get("workspace"):
                value, base = table(self._settings, "dependencies").get(key), ""
            detail: Table = table(value) or {"version": value}
            path = join(base, string(detail["path"])) if "path" in detail else None
            crate = string(detail.get("package")) or key
            yield _Use(crate, Requirement(manifest.path, key), scope, string(detail.get("version")), path)

    def _is_excluded(self, folder: str) -> bool:
        if folder in self._named:
            return False
        excluded = (f"{join(path)}/" for path in strings(self._settings.get("exclude")))
        return f"{folder}/".startswith(("../", "/", *excluded))


def _folders(uses: Iterable[_Use]) -> list[str]:
    return [use.folder for use in uses if use.folder is not None]


def _may_accept(requirement: str, version: str) -> bool:
    """False only if a plain requirement, such as `0.8` or `=1.2.3`, rules the version out."""
    plain = re.fullmatch(r"[\^~=]?\s*(\d+(?:\.\d+){0,2})", requirement.strip())
    if not plain:
        return True
    for wanted, locked in zip(plain[1].split("."), re.split(r"[.+-]", version), strict=False):
        if wanted != "0" or locked != "0":
            return wanted == locked
    return True
