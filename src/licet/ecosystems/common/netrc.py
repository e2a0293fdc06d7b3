"""The user's .netrc, which several package managers read."""

import netrc
import os

from licet.ecosystems.common.context import ProjectContext
from licet.fs.user_folders import home
from licet.network.urls import basic


def netrc_logins(context: ProjectContext) -> dict[str, str]:
    """The Authorization header for each host in the user's .netrc. Empty if the repository controls that file."""
    configs = context.user_configs(_netrc_path())
    if not configs or not configs[0].own:
        return {}
    try:
        hosts = netrc.netrc(configs[0].label).hosts
    except (netrc.NetrcParseError, OSError, UnicodeError):
        return {}  # as for pip, a broken file holds no credentials
    logins = {}
    for host, (user, _account, password) in hosts.items():
        if host != "default":  # that login would go to any host
            logins[host.lower()] = basic(user, password or "")
    return logins


def _netrc_path() -> str:
    if os.environ.get("NETRC"):
        return os.environ["NETRC"]
    if os.name == "nt":
        return home("_netrc")
    return home(".netrc")
