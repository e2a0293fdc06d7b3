"""Collects what a resolution could not tell, and reports it with one warning for each cause."""

from licet.ecosystems.common.document import LockfileDocument
from licet.errors import LicetError
from licet.model.diagnostics import Location
from licet.terminal import plain

_MAX_NAMED = 3
_MAX_SHOWN_LENGTH = 400
_LOCK = "run `licet lock` with a network and commit licet.lock"


class Gaps:
    """The gaps of one file. It is false if there are none."""

    def __init__(self) -> None:
        # By the words before the subjects, those after them and the hint: each subject with its line.
        self._by_cause: dict[tuple[str, str, str], dict[str, int]] = {}

    def __bool__(self) -> bool:
        return bool(self._by_cause)

    def add(self, subject: str, line: int, error: LicetError) -> None:
        """Notes that a package, or what it needs, could not be told because of an error."""
        cause = "cannot resolve ", f": {error.message}", error.hint or "lock the dependencies"
        self._by_cause.setdefault(cause, {}).setdefault(subject, line)

    def add_unknown(self, what: str, name: str, line: int, *, on_target: bool) -> None:
        """Notes that no local source knows a package's `version` or `dependencies`, and no index can be asked."""
        after = ""
        hint = f"install the dependencies with their extras and groups, or {_LOCK}"
        if not on_target:
            after = ", which only other platforms or versions of Python need"
            hint = f"list those that you ship under `[ships]` in the policy, or {_LOCK}"
        cause = f"licet is offline, and no local source knows the {what} of ", after, hint
        self._by_cause.setdefault(cause, {}).setdefault(name, line)

    def report(self, document: LockfileDocument) -> None:
        """Marks the file as unchecked, for each cause at the line of its first subject."""
        for (before, after, hint), lines in self._by_cause.items():
            subjects = ", ".join(list(lines)[:_MAX_NAMED])
            if len(lines) > _MAX_NAMED:
                subjects += f" and {len(lines) - _MAX_NAMED:,} more"
            cause = plain(f"{before}{subjects}{after}", _MAX_SHOWN_LENGTH)
            document.report_unchecked(Location(document.path, next(iter(lines.values()))), cause, hint)
