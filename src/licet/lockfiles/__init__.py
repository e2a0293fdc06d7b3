"""Finds lockfiles and reads them into packages, with their origins, scopes, chains and lines."""

from licet.lockfiles.discovery import Discovery, discover, lockfiles_among
from licet.lockfiles.formats import FORMATS, Format, is_lockfile
from licet.lockfiles.reading import read_lockfile
from licet.lockfiles.requirements import requirement_location

__all__ = [
    "FORMATS",
    "Discovery",
    "Format",
    "discover",
    "is_lockfile",
    "lockfiles_among",
    "read_lockfile",
    "requirement_location",
]
