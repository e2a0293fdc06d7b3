"""The address of a policy file in another git repository: `git+https://git.example.test/acme/rules@v3#licet.toml`."""

import posixpath
import re

from licet.errors import PolicyError
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple

_ADDRESS = (
    r"git\+(?P<repository>https?://[^/@#?\s]+/[^@#?\s]+)"  # with no login, which would end up in reports
    r"(?:@(?P<ref>\w[\w./+-]*))?"
    r"(?:#(?P<path>[^#?\s]+))?"
)
_EXAMPLE = "git+https://github.com/OWNER/REPOSITORY@TAG#licet.toml"


class PolicyAddress(NamedTuple):
    """A file at a tag, branch or commit of a repository."""

    repository: str
    ref: str
    path: str

    def __str__(self) -> str:
        return f"git+{self.repository}@{self.ref}#{self.path}"

    def beside(self, relative: str) -> "PolicyAddress":
        """Returns the address of a file that this one names by a relative path."""
        return self._replace(path=posixpath.normpath(posixpath.join(posixpath.dirname(self.path), relative)))


def is_address(text: str) -> bool:
    """Returns whether a policy is named by something that is meant as an address, and not as a path."""
    return "://" in text


def parse_address(text: str, at: Location | None = None) -> PolicyAddress:
    """Raises PolicyError for what is no such address. The default branch and `licet.toml` may be left out."""
    match = re.fullmatch(_ADDRESS, text)
    if match is None:
        hint = f"write it like {_EXAMPLE}, with no user name or token"
        raise PolicyError("this is not the address of a policy", at=at, hint=hint)
    return PolicyAddress(match["repository"].rstrip("/"), match["ref"] or "HEAD", match["path"] or "licet.toml")
