"""yarn.lock, which Yarn 1 writes in a syntax of its own and later versions in YAML."""

import re

from licet.lockfiles.document import Document
from licet.lockfiles.graph import Graph


def read(document: Document) -> Graph:
    if "__metadata" in document.text and re.search(r"""__metadata["']? *:""", document.text):
        from licet.lockfiles.readers import yarn_berry

        return yarn_berry.read(document)
    from licet.lockfiles.readers import yarn_classic

    return yarn_classic.read(document)
