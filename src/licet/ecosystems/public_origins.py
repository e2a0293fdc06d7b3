"""Recognizes the public registry in a lockfile. Its address is no origin of its own: some tools write it, some not."""

from licet.ecosystems import source_for
from licet.ecosystems.common.context import ProjectContext
from licet.model.packages import DEFAULT_REGISTRY, Origin, Package


class PublicOrigins:
    """Deriving a public address takes a slow import, so ask only where two origins differ or one is written out."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context
        self._is_public: dict[tuple[str, str], bool] = {}

    def origin_of(self, package: Package) -> Origin:
        """Returns a package's origin, with the default registry in the place of the public one's address."""
        origin = package.origin
        if origin.kind != "registry" or origin.url is None:
            return origin
        key = (package.ecosystem, origin.url)
        if key not in self._is_public:
            self._is_public[key] = source_for(package.ecosystem, self._context).is_public(origin.url)
        if self._is_public[key]:
            return DEFAULT_REGISTRY
        return origin
