"""licet checks the licenses of a project's dependencies against a policy."""

from licet.version import __version__

__all__ = ["__version__"]
