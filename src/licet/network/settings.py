"""The network settings that a package manager's configuration contributes."""

from licet.model.tuples import NamedTuple


class NetworkSettings(NamedTuple):
    """What the user's own configuration of a package manager says about the network. Never the repository's."""

    addresses: tuple[str, ...] = ()  # their hosts are trusted; `//host/` stands for either scheme
    proxy: str | None = None
    no_proxy: str | None = None
    ca_files: tuple[str, ...] = ()
