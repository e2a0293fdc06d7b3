"""Finding a dependency's data files without paying for its import."""

import os
from importlib.machinery import PathFinder

from licet.errors import LicetError


def data_file(package: str, name: str) -> str:
    spec = PathFinder.find_spec(package)
    if spec is None or spec.origin is None:
        raise LicetError(f"the Python package {package} is missing", hint="install licet again, with its dependencies")
    return os.path.join(os.path.dirname(spec.origin), name)
