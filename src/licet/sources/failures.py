"""The ways in which a source has no answer."""

from licet.errors import LicetError
from licet.model import Unresolved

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
