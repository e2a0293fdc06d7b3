"""Gets the text of a policy in another git repository: from licet.lock, the store or the repository's host."""

import os
from typing import TYPE_CHECKING

from licet import limits, log
from licet.errors import NotFound, Unavailable
from licet.fs.files import Tree
from licet.fs.user_folders import store_path
from licet.network.settings import NetworkSettings
from licet.network.urls import basic
from licet.parsing.values import string_at
from licet.policy.addresses import PolicyAddress
from licet.policy.loading import RemoteReader
from licet.resolver import Resolver

if TYPE_CHECKING:
    from licet.network.server import Server

TOKEN_VARIABLE = "LICET_POLICY_TOKEN"
_GITHUB = "https://github.com"


class RemotePolicies:
    """The remote policy files of one run. With `refresh`, licet.lock serves only offline.

    A `token` replaces LICET_POLICY_TOKEN. The Action gives one, and its `offline` stops only requests to registries.
    """

    def __init__(self, resolver: Resolver, *, refresh: bool = False, token: str | None = None) -> None:
        self._token = token or os.environ.get(TOKEN_VARIABLE)
        self._resolver = resolver
        self._is_offline = resolver.offline and not token
        self._refresh = refresh or resolver.verify
        self.texts: dict[str, str] = {}  # of the files that were read, by address

    def reader(self, tree: Tree, *, is_users: bool = False) -> RemoteReader:
        """Returns the reader for the policies of a tree.

        `is_users` says that the user named the policy, and not the repository. Then its host is trusted, and the
        repository's licet.lock is the last resort.
        """

        def read(address: PolicyAddress, local_path: str | None) -> str:
            recorded = None
            if self._is_offline or not (is_users or self._refresh):
                recorded = self._recorded(tree, address, local_path)
            if recorded is not None and not is_users:
                text = recorded
            elif self._is_offline:
                text = self._offline(address, recorded)
            else:
                text = self._fetch(address, is_trusted=is_users)
            self.texts[str(address)] = text
            return text

        return read

    def _recorded(self, tree: Tree, address: PolicyAddress, local_path: str | None) -> str | None:
        snapshot = self._resolver.nearest_snapshot(tree, local_path or f"{tree.top}/-".lstrip("/"))
        if snapshot is None:
            return None
        return string_at(snapshot.resolutions.get(str(address)), "text")

    def _offline(self, address: PolicyAddress, recorded: str | None) -> str:
        """Returns the text as this machine last fetched it, or else as licet.lock has it."""
        text = self._recall(f"policy {address}")
        if text is None:
            text = recorded
        if text is None:
            raise Unavailable("licet is offline", "run `licet lock` with a network, and commit licet.lock")
        return text

    def _fetch(self, address: PolicyAddress, *, is_trusted: bool) -> str:
        from licet.network import git_hosts  # HTTP is slow to import

        server = self._server(address, is_trusted=is_trusted)
        ref = (address.repository, address.ref)
        commit = server.client.once(("policy", ref), lambda: git_hosts.commit_of(server, address.ref))
        log.debug("%s is at commit %s", address, commit)
        at_commit = f"policy {address._replace(ref=commit)}"
        text = self._recall(at_commit)
        if text is None:
            text = git_hosts.fetch_commit(server, commit).read_text(address.path, limits.MANIFEST)
        if text is None:
            raise NotFound(f"commit {commit} has no file {address.path}", "correct the path after the #")
        self._resolver.open_store().add_metadata({at_commit: text, f"policy {address}": text})
        return text

    def _recall(self, key: str) -> str | None:
        if not os.path.exists(store_path()):
            return None
        text = self._resolver.open_store().metadata([key]).get(key)
        if isinstance(text, str):
            return text
        return None

    def _server(self, address: PolicyAddress, *, is_trusted: bool) -> "Server":
        """The token goes to the user's own GitHub, or to a host that is bound to it. Git adds its own credentials."""
        from licet.network.server import Server
        from licet.network.trust import Trust

        github = os.environ.get("GITHUB_SERVER_URL") or _GITHUB
        trusted = [_GITHUB, github]
        if is_trusted:
            trusted.append(address.repository)
        trust = Trust(NetworkSettings(), override=None, public="")
        url = trust.admit(address.repository, also=trusted)
        authorization = None
        if self._token and trust.lends(TOKEN_VARIABLE, url, [github]):
            authorization = basic("x-access-token", self._token)
        return Server(self._resolver.open_client(), trust, url, authorization)
