"""Git dependencies: the locked commit, from GitHub or a trusted host.

Git's own protocol is the one way to read a commit that all hosts share. The commit goes into a temporary bare
repository, without history or large files, and is never checked out.
"""

import os
import re
import tempfile

from licet.errors import GitError, NotFound, Refused, Unavailable
from licet.fs.git import Commit, run_git
from licet.network.server import Server
from licet.network.trust import endpoint_of
from licet.network.urls import without_secrets

GITHUB = ("https://github.com/", "https://codeload.github.com/")
_DISCOVERY = "/info/refs?service=git-upload-pack"
_FETCH_PATIENCES = 24
_NO_PROMPTS = {"GIT_ASKPASS": "", "SSH_ASKPASS": "", "GCM_INTERACTIVE": "never", "GIT_ALLOW_PROTOCOL": "http:https"}


def web_address(url: str) -> str:
    """A repository's address over HTTP, however the lockfile spells it. SSH and git's own port become HTTPS."""
    url = without_secrets(url.removeprefix("git+")).rstrip("/")
    if url.startswith("github:"):
        return GITHUB[0] + url.removeprefix("github:")
    if match := re.fullmatch(r"(?:ssh|git)://([^/:]+)(?::\d+/|[:/])(.+)|(?:[^/@]+@)?([\w-]+\.[\w.-]+):/?(.+)", url):
        return f"https://{match[1] or match[3]}/{match[2] or match[4]}"
    return re.sub(r"^http://github\.com/", GITHUB[0], url)


def fetch_commit(server: Server, revision: str | None) -> Commit:
    """The files of a commit in the repository at the server's address."""
    if not revision or not re.fullmatch(r"[0-9a-f]{40}|[0-9a-f]{64}", revision):
        raise Unavailable("the lockfile pins it to no full commit id")
    return server.client.once(("git", server.url, revision), lambda: _fetch(server, revision))


def _fetch(server: Server, revision: str) -> Commit:
    url = _locate(server)
    folder = server.client.cleanup.enter_context(
        tempfile.TemporaryDirectory(prefix="licet-", ignore_cleanup_errors=True)
    )
    settings = {"http.followRedirects": "false", "remote.origin.url": url, "gc.auto": "0", "maintenance.auto": "false"}
    if proxy := server.client.routes.proxy(endpoint_of(url), server.trust.settings):
        settings["http.proxy"] = proxy
    if server.authorization and endpoint_of(url) == server.endpoint:
        settings["http.extraHeader"] = f"Authorization: {server.authorization}"
    environment = _NO_PROMPTS | _as_variables(settings)
    timeout = server.client.patience * _FETCH_PATIENCES
    fetch = ("fetch", "--quiet", "--no-tags", "--no-recurse-submodules", "--depth=1", "--filter=blob:limit=4m")
    try:
        hashing = ["--object-format=sha256"] if len(revision) == 64 else []
        run_git(folder, "init", "--quiet", "--bare", "--template=", *hashing)
        run_git(folder, *fetch, "origin", revision, env=environment, timeout=timeout)
        return Commit(folder, revision)
    except GitError:
        raise Unavailable(
            f"git could not fetch its locked commit from {server.endpoint}",
            "check that `git ls-remote` reaches the repository over HTTPS without a prompt, or install the package",
        ) from None


def _locate(server: Server) -> str:
    """Follows redirects under licet's rules, as git is told not to, and finds out quickly if the host is down."""
    try:
        _, url = server.stream(server.url + _DISCOVERY, lambda body: None)
    except (Refused, NotFound):
        return server.url  # git may have credentials of its own for a private repository
    return url.removesuffix(_DISCOVERY) if url.endswith(_DISCOVERY) else server.url


def _as_variables(settings: dict[str, str]) -> dict[str, str]:
    """Settings for one git process, so that none is written to disk or shows in a list of processes."""
    taken = os.environ.get("GIT_CONFIG_COUNT", "")
    first = int(taken) if taken.isdecimal() else 0
    variables = {"GIT_CONFIG_COUNT": str(first + len(settings))}
    for number, (key, value) in enumerate(settings.items(), first):
        variables |= {f"GIT_CONFIG_KEY_{number}": key, f"GIT_CONFIG_VALUE_{number}": value}
    return variables
