"""yarn.lock, which Yarn 1 writes in a syntax of its own and later versions in YAML."""

import re

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph


def read(document: LockfileDocument) -> Graph:
    if "__metadata" in document.text and re.search(r"""__metadata["']? *:""", document.text):
        from licet.ecosystems.npm import yarn_berry

        return yarn_berry.read(document)
    from licet.ecosystems.npm import yarn_classic

    return yarn_classic.read(document)
