"""yarn.lock, which Yarn 1 writes in a syntax of its own and later versions in YAML."""

import re

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.npm import yarn_classic

_METADATA_KEY = r"""__metadata["']? *:"""  # `__metadata:`, which only Yarn 2 and later write


def read(document: LockfileDocument) -> Graph:
    """Reads a yarn.lock of either syntax, and the manifests around it, into a graph of its packages."""
    if re.search(_METADATA_KEY, document.text):
        from licet.ecosystems.npm import yarn_berry  # it imports PyYAML, which is slow to load

        return yarn_berry.read(document)
    return yarn_classic.read(document)
