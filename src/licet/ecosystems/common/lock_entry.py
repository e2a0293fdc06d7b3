"""One entry of a lockfile, and how several entries of the same package become one."""

from collections.abc import Iterable, Sequence

from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Conclusion, Declaration
from licet.model.packages import DEFAULT_REGISTRY, Artifact, Origin, Scope
from licet.model.shipping import Condition


class LockEntry:
    """One third-party entry of a lockfile. Several may turn out to be the same package."""

    __slots__ = (
        "artifacts",
        "checksum",
        "concluded",
        "condition",
        "declared",
        "ecosystem",
        "installed_at",
        "line",
        "name",
        "needs",
        "origin",
        "scope",
        "version",
    )

    def __init__(
        self,
        name: str,
        version: str,
        line: int | None,
        origin: Origin = DEFAULT_REGISTRY,
        *,
        scope: Scope | None = None,
        needs: Iterable[str] = (),
        checksum: str = "",
    ) -> None:
        self.name = name
        self.version = version
        self.line = line
        self.origin = origin
        self.scope = scope  # only if the lockfile states it; otherwise it follows from the edges
        self.needs = list(needs)  # the keys of its dependencies
        self.checksum = checksum
        self.declared: Declaration | None = None  # the lockfile's own license field
        self.concluded: Conclusion | None = None  # an SBOM's concluded license
        self.installed_at = ""  # a folder, relative to the lockfile
        self.ecosystem = ""  # only in an SBOM, which may mix them
        self.artifacts: tuple[Artifact, ...] = ()
        self.condition: Condition | None = None  # if the package itself is only for some platforms


def merge_entries(entries: Sequence[LockEntry], document: LockfileDocument) -> LockEntry:
    """Returns the first of one package's entries, filled in with the license and checksum that only the others state.

    If they state different licenses, none is kept, and the document gets a warning.
    """
    merged = entries[0]
    declarations = [entry.declared for entry in entries if entry.declared]
    conclusions = [entry.concluded for entry in entries if entry.concluded]
    if _disagree(declarations, conclusions):
        name = quoted(merged.name)
        message = f"the entries of {name} state different licenses, so licet looks the license up instead"
        document.report(Diagnostic("conflicting-entries", "warning", message, Location(document.path, merged.line)))
        merged.declared = None
        merged.concluded = None
    else:
        if declarations:
            merged.declared = declarations[0]
        if conclusions:
            merged.concluded = conclusions[0]
    for entry in entries:
        if not merged.checksum:
            merged.checksum = entry.checksum
        elif entry.checksum and entry.checksum != merged.checksum:
            # An installer goes by each entry's own checksum, so none may hide behind the first.
            merged.artifacts += (Artifact("", entry.checksum),)
        if entry is not merged and entry.artifacts:
            merged.artifacts += entry.artifacts
    return merged


def _disagree(declarations: list[Declaration], conclusions: list[Conclusion]) -> bool:
    for declaration in declarations:
        if declaration.claims != declarations[0].claims:
            return True
    return any(conclusion.expression != conclusions[0].expression for conclusion in conclusions)
