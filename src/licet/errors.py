"""Failures that are the input's fault. The command prints them without a traceback and exits 2."""

from licet.model.diagnostics import Diagnostic, Location
from licet.model.licenses import Unresolved


class LicetError(Exception):
    """Names what is wrong, where, and the next step."""

    code = "error"

    def __init__(self, message: str, *, at: Location | None = None, hint: str | None = None) -> None:
        super().__init__(message)
        self.message = message
        self.at = at
        self.hint = hint

    def __str__(self) -> str:
        text = self.diagnostic().message
        return f"{self.at}: {text}" if self.at else text

    def diagnostic(self) -> Diagnostic:
        return Diagnostic(self.code, "error", f"{self.message}; {self.hint}" if self.hint else self.message, self.at)


class FileError(LicetError):
    """A file cannot be read, decoded or parsed."""

    code = "unreadable-file"


class LockfileError(LicetError):
    code = "unreadable-lockfile"


class PolicyError(LicetError):
    code = "invalid-policy"


class GitError(LicetError):
    code = "git-failed"


INSTALL_OR_CLARIFY = "install the package, or state its license under [[clarifications]]"


class Unavailable(LicetError):
    """A source cannot be asked, or gave no usable answer. Neither text names the package or holds a credential."""

    def __init__(self, reason: str, hint: str = INSTALL_OR_CLARIFY) -> None:
        super().__init__(reason, hint=hint)


class NotFound(Unavailable):
    """A server answered that it has no such thing."""


class Refused(Unavailable):
    """A server wants credentials, or other ones."""


def unresolved(error: LicetError) -> Unresolved:
    reason = f"{error.at}: {error.message}" if error.at else error.message
    return Unresolved(reason, error.hint or INSTALL_OR_CLARIFY)
