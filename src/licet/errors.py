"""Failures that are the input's fault. The command prints them without a traceback and exits 2."""

from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Contradicted, Unresolved

INSTALL_OR_CLARIFY = "install the package, or state its license under [[clarifications]]"


class LicetError(Exception):
    """Names what is wrong (`message`), where (`at`), and the next step (`hint`)."""

    code = "error"

    def __init__(self, message: str, *, at: Location | None = None, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.at = at
        self.hint = hint

    def __str__(self) -> str:
        text = self.diagnostic().message
        if self.at:
            return f"{self.at}: {text}"
        return text

    def diagnostic(self) -> Diagnostic:
        """Returns the error as an entry for a report, with the hint after the message."""
        message = self.message
        if self.hint:
            message += f"; {self.hint}"
        return Diagnostic(self.code, "error", message, self.at)


class FileError(LicetError):
    """A file cannot be read, decoded or parsed."""

    code = "unreadable-file"


class LockfileError(LicetError):
    """A lockfile parses, but does not have the structure of its format."""

    code = "unreadable-lockfile"


class PolicyError(LicetError):
    """A policy has a key or a value that licet does not accept."""

    code = "invalid-policy"


class GitError(LicetError):
    """git cannot be run, or a git command failed."""

    code = "git-failed"


class Unavailable(LicetError):
    """A source cannot be asked, or gave no usable answer. Neither text names the package or holds a credential."""

    def __init__(self, reason: str, hint: str = INSTALL_OR_CLARIFY) -> None:
        super().__init__(reason, hint=hint)


class NotFound(Unavailable):
    """A server answered that it does not have what was requested."""


class Refused(Unavailable):
    """A server wants credentials, or rejected those that were sent."""


class Forbidden(Refused):
    """A server refused with status 403, which some file stores also answer for what they lack."""


class Contradiction(Unavailable):
    """A lockfile pins files that are not those of the release which it names."""


def unresolved(error: LicetError) -> Unresolved:
    """Turns the error that ended a package's lookup into the reason and the hint that reports show for it."""
    reason = error.message
    if error.at:
        reason = f"{error.at}: {reason}"
    if isinstance(error, Contradiction):
        return Contradicted(reason, error.hint or INSTALL_OR_CLARIFY)
    return Unresolved(reason, error.hint or INSTALL_OR_CLARIFY)
