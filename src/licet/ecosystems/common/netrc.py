"""The user's .netrc, which several package managers read."""

import os

from licet.ecosystems.common.context import ProjectContext
from licet.fs.user_folders import home
from licet.network.urls import basic


def netrc_logins(context: ProjectContext) -> dict[str, str]:
    """An Authorization header by host. A `default` entry is left out, since it would go to any."""
    configs = context.user_configs(os.environ.get("NETRC") or home("_netrc" if os.name == "nt" else ".netrc"))
    if not configs or not configs[0].own:
        return {}
    import netrc

    try:
        hosts = netrc.netrc(configs[0].label).hosts
    except (netrc.NetrcParseError, OSError, UnicodeError):
        return {}  # as for pip, it then holds no credentials
    return {host.lower(): basic(user, secret or "") for host, (user, _, secret) in hosts.items() if host != "default"}
