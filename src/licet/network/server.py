"""Asking a trusted server, under the rules for its redirects, its links and its credentials."""

from collections.abc import Callable
from typing import IO, Any, TypeVar
from urllib.parse import urljoin

from licet.errors import FileError, NotFound, Unavailable
from licet.fs.files import Tree
from licet.network.client import Client, Redirect
from licet.network.trust import Trust, endpoint_of, normalized
from licet.network.urls import masked
from licet.parsing.documents import lenient_text, parse_json

T = TypeVar("T")
_MOST_REDIRECTS = 8
_CHECK_ADDRESS = "check the registry's address"


class Server:
    """Each `link` is relative to `url`, or an address that the server itself gave."""

    def __init__(self, client: Client, trust: Trust, url: str, authorization: str | None) -> None:
        self.client, self.trust, self.url = client, trust, url
        self.endpoint = endpoint_of(url)
        self.authorization = authorization if trust.may_carry_credentials(self.endpoint) else None

    def stream(self, link: str, consume: Callable[[IO[bytes]], T], accept: str = "*/*") -> tuple[T, str]:
        """What `consume` makes of the reply, and the address at which redirects ended."""
        url, source = self.url, self.endpoint
        for _ in range(_MOST_REDIRECTS + 1):
            url = resolve(url, link)
            target = endpoint_of(url)
            self.trust.check_link(source, target)
            headers = {"Accept": accept}
            if self.authorization and target == self.endpoint:
                headers["Authorization"] = self.authorization
            result = self.client.get(url, headers, self.trust.settings, consume)
            if not isinstance(result, Redirect):
                return result, url
            link, source = result.location, target
        raise Unavailable(f"{self.endpoint} redirects without end", _CHECK_ADDRESS)

    def read(self, link: str, accept: str = "*/*") -> bytes:
        return self.stream(link, lambda body: body.read(), accept)[0]

    def json(self, link: str) -> dict[str, Any]:
        return self.as_json(self.read(link, "application/json"))

    def as_json(self, data: bytes) -> dict[str, Any]:
        try:
            document = parse_json(lenient_text(data), str(self.endpoint))
        except FileError as error:
            raise NotFound(f"the reply from {self.endpoint} is unusable: {error.message}", _CHECK_ADDRESS) from None
        if not isinstance(document, dict):
            raise NotFound(f"the reply from {self.endpoint} is not a JSON object", _CHECK_ADDRESS)
        return document

    def archive(self, link: str, *, unwrap: bool = True) -> Tree:
        from licet.fs.archives import open_archive

        return self.stream(link, lambda body: open_archive(body.read(), unwrap=unwrap))[0]

    def shown(self, link: str) -> str:
        """The address for reports and the store."""
        return masked(resolve(self.url, link))


def resolve(base: str, link: str) -> str:
    try:
        return normalized(urljoin(base, link))
    except ValueError:
        raise Unavailable("its registry gave a link that is no address") from None
