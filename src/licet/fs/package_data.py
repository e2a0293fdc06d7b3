"""Finds the data files of licet's own dependencies, without the cost of importing them."""

import os
from importlib.machinery import PathFinder

from licet.errors import LicetError


def data_file(package: str, name: str) -> str:
    """Returns the path of the file `name` inside an installed top-level package. Raises LicetError if that is missing.

    Such a file is no public interface, so pyproject.toml must pin the package's version.
    """
    spec = PathFinder.find_spec(package)
    if spec is None or spec.origin is None:
        raise LicetError(f"the Python package {package} is missing", hint="install licet again, with its dependencies")
    return os.path.join(os.path.dirname(spec.origin), name)
