"""Asking a trusted server, under the rules for its redirects, its links and its credentials."""

from collections.abc import Callable
from typing import IO, Any, TypeVar, cast
from urllib.parse import urljoin

from licet.errors import FileError, NotFound, Unavailable
from licet.network.client import Client, Redirect
from licet.network.endpoints import endpoint_of, normalized
from licet.network.replies import CHECK_ADDRESS, ReplyBody
from licet.network.trust import Trust
from licet.network.urls import masked
from licet.parsing.documents import lenient_text, parse_json

T = TypeVar("T")

_MAX_REDIRECTS = 8


class Server:
    """The server at `url`, which `trust` has admitted. `authorization` is the header to send to it alone.

    Each `link` is relative to `url`, or is an address that the server itself gave. A request that fails raises
    Unavailable, or NotFound or Refused where the server said why.
    """

    def __init__(self, client: Client, trust: Trust, url: str, authorization: str | None) -> None:
        self.client = client
        self.trust = trust
        self.url = url
        self.endpoint = endpoint_of(url)
        self.authorization: str | None = None
        if trust.may_carry_credentials(self.endpoint):
            self.authorization = authorization

    def stream(self, link: str, consume: Callable[[IO[bytes]], T], accept: str = "*/*") -> tuple[T, str]:
        """Requests a link. Returns what `consume` makes of the body, and the address at which redirects ended."""
        return self.request(link, {"Accept": accept}, lambda body: consume(cast("IO[bytes]", body)))

    def request(self, link: str, headers: dict[str, str], consume: Callable[[ReplyBody], T]) -> tuple[T, str]:
        """As `stream`, for a reader that has headers to send, or needs those of the reply."""
        url = self.url
        for _ in range(_MAX_REDIRECTS + 1):
            source = endpoint_of(url)
            url = resolve(url, link)
            target = endpoint_of(url)
            self.trust.check_link(source, target)
            login = {}
            if self.authorization and target == self.endpoint:
                login["Authorization"] = self.authorization
            result = self.client.get(url, headers | login, self.trust.settings, consume)
            if not isinstance(result, Redirect):
                return result, url
            link = result.location
        raise Unavailable(f"{self.endpoint} redirects without end", CHECK_ADDRESS)

    def read(self, link: str, accept: str = "*/*") -> bytes:
        """Requests a link, and returns the whole body."""
        data, _ = self.stream(link, lambda body: body.read(), accept)
        return data

    def json(self, link: str) -> dict[str, Any]:
        """Requests a link, and returns the JSON object in the body."""
        return self.as_json(self.read(link, "application/json"))

    def as_json(self, data: bytes) -> dict[str, Any]:
        """Parses a body as a JSON object. Raises NotFound for anything else, such as a sign-in page."""
        try:
            document = parse_json(lenient_text(data), str(self.endpoint))
        except FileError as error:
            raise NotFound(f"the reply from {self.endpoint} is unusable: {error.message}", CHECK_ADDRESS) from None
        if not isinstance(document, dict):
            raise NotFound(f"the reply from {self.endpoint} is not a JSON object", CHECK_ADDRESS)
        return document

    def shown(self, link: str) -> str:
        """Returns a link's address without credentials, for reports and the store."""
        return masked(resolve(self.url, link))


def resolve(base: str, link: str) -> str:
    """Returns the address that a link on the page at `base` leads to. Raises Unavailable if it is malformed."""
    try:
        return normalized(urljoin(base, link))
    except ValueError:
        raise Unavailable("its registry gave a link that is no address") from None
