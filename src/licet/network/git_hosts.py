"""Git dependencies: the locked commit, from GitHub or a trusted host.

Git's own protocol is the one way to read a commit that all hosts share. The commit goes into a temporary bare
repository, without history or large files, and is never checked out.
"""

import os
import re
import tempfile

from licet import log
from licet.errors import GitError, NotFound, Refused, Unavailable
from licet.fs.git import SHA1_ID_LENGTH, Commit, run_git
from licet.network.endpoints import endpoint_of
from licet.network.server import Server
from licet.network.urls import without_secrets

_GITHUB_SITE = "https://github.com/"
GITHUB = (_GITHUB_SITE, "https://codeload.github.com/")  # trusted for git and archive dependencies
_GITHUB_SPELLINGS = ("github:", "http://github.com/")

# ssh://git.example.test:2222/a/b.git, ssh://git.example.test:a/b.git, git://git.example.test/a/b.git
_SSH_OR_GIT_ADDRESS = re.compile(r"(?:ssh|git)://(?P<host>[^/:]+)(?::\d+/|[:/])(?P<path>.+)")
# git@git.example.test:a/b.git
_SCP_ADDRESS = re.compile(r"(?:[^/@]+@)?(?P<host>[\w-]+\.[\w.-]+):/?(?P<path>.+)")
# A whole SHA-1 or SHA-256 id, not a short one or the name of a branch.
_COMMIT_ID = re.compile(r"[0-9a-f]{40}|[0-9a-f]{64}")

_DISCOVERY_PATH = "/info/refs?service=git-upload-pack"  # the first request of git's HTTP protocol
_FETCH_FLAGS = ("--quiet", "--no-tags", "--no-recurse-submodules", "--depth=1", "--filter=blob:limit=4m")
_NO_PROMPTS = {"GIT_ASKPASS": "", "SSH_ASKPASS": "", "GCM_INTERACTIVE": "never", "GIT_ALLOW_PROTOCOL": "http:https"}


def web_address(url: str) -> str:
    """Returns a repository's address over HTTP, however the lockfile spells it. SSH and git's own port become HTTPS."""
    url = without_secrets(url.removeprefix("git+")).rstrip("/")
    for prefix in _GITHUB_SPELLINGS:
        if url.startswith(prefix):
            return _GITHUB_SITE + url.removeprefix(prefix)
    match = _SSH_OR_GIT_ADDRESS.fullmatch(url) or _SCP_ADDRESS.fullmatch(url)
    if match:
        return f"https://{match['host']}/{match['path']}"
    return url


def fetch_commit(server: Server, revision: str | None) -> Commit:
    """Returns the files of a commit in the repository at the server's address. Raises Unavailable if it cannot."""
    if not revision or not is_commit_id(revision):
        raise Unavailable("the lockfile pins it to no full commit id")
    return server.client.once(("git", server.url, revision), lambda: _fetch(server, revision))


def commit_of(server: Server, name: str) -> str:
    """Returns the commit that a tag or branch names at the server's address. Raises Unavailable if it cannot."""
    if is_commit_id(name):
        return name
    url = _follow_redirects(server)
    # Git's own order: a tag before a branch. `^{}` is the commit behind an annotated tag.
    refs = [f"refs/tags/{name}^{{}}", f"refs/tags/{name}", f"refs/heads/{name}"]
    if name == "HEAD":
        refs = [name]
    environment = _NO_PROMPTS | _as_variables(_git_settings(server, url))
    try:
        # An empty repository of its own keeps git from reading the configuration of the one that is being checked.
        folder = _empty_repository(server)
        listing = run_git(folder, "ls-remote", "origin", *refs, env=environment, timeout=server.client.download_timeout)
    except GitError:
        hint = "check the address, and that `git ls-remote` reaches it over HTTPS without a prompt"
        raise Unavailable(f"git could not read the repository at {server.endpoint}", hint) from None
    commits = {}
    for line in listing.decode("utf-8", "replace").splitlines():
        commit, _, ref = line.partition("\t")
        commits[ref] = commit
    for ref in refs:
        if ref in commits:
            return commits[ref]
    raise NotFound(f"the repository has no tag or branch {name!r}", "name one that it has, or a whole commit id")


def is_commit_id(name: str) -> bool:
    """Returns whether a name is a whole commit id, which always stands for the same files."""
    return _COMMIT_ID.fullmatch(name) is not None


def _empty_repository(server: Server, *flags: str) -> str:
    """Returns the folder of a new bare repository, which lasts as long as the client."""
    temporary = tempfile.TemporaryDirectory(prefix="licet-", ignore_cleanup_errors=True)
    folder = server.client.cleanup.enter_context(temporary)
    run_git(folder, "init", "--quiet", "--bare", "--template=", *flags)
    return folder


def _fetch(server: Server, revision: str) -> Commit:
    client = server.client
    url = _follow_redirects(server)
    init_flags = []
    if len(revision) != SHA1_ID_LENGTH:
        init_flags.append("--object-format=sha256")
    environment = _NO_PROMPTS | _as_variables(_git_settings(server, url))
    log.debug("fetching commit %s from %s", revision, url)
    try:
        folder = _empty_repository(server, *init_flags)
        run_git(folder, "fetch", *_FETCH_FLAGS, "origin", revision, env=environment, timeout=client.download_timeout)
        return Commit(folder, revision)
    except GitError:
        raise Unavailable(
            f"git could not fetch its locked commit from {server.endpoint}",
            "check that `git ls-remote` reaches the repository over HTTPS without a prompt, or install the package",
        ) from None


def _follow_redirects(server: Server) -> str:
    """Returns where the repository is now, by licet's rules for redirects. This also finds a dead host quickly."""
    try:
        _, url = server.stream(server.url + _DISCOVERY_PATH, lambda body: None)
    except (Refused, NotFound):
        return server.url  # git may have credentials of its own for a private repository
    if not url.endswith(_DISCOVERY_PATH):
        return server.url
    return url.removesuffix(_DISCOVERY_PATH)


def _git_settings(server: Server, url: str) -> dict[str, str]:
    settings = {"http.followRedirects": "false", "remote.origin.url": url, "gc.auto": "0", "maintenance.auto": "false"}
    endpoint = endpoint_of(url)
    proxy = server.client.pools.proxy(endpoint, server.trust.settings)
    if proxy:
        settings["http.proxy"] = proxy
    if server.authorization and endpoint == server.endpoint:
        settings["http.extraHeader"] = f"Authorization: {server.authorization}"
    return settings


def _as_variables(settings: dict[str, str]) -> dict[str, str]:
    """Returns settings as variables for one git process, so that none is on disk or shows in a list of processes."""
    count = 0
    inherited_count = os.environ.get("GIT_CONFIG_COUNT", "")
    if inherited_count.isdecimal():
        count = int(inherited_count)
    variables = {}
    for key, value in settings.items():
        variables[f"GIT_CONFIG_KEY_{count}"] = key
        variables[f"GIT_CONFIG_VALUE_{count}"] = value
        count += 1
    variables["GIT_CONFIG_COUNT"] = str(count)
    return variables
