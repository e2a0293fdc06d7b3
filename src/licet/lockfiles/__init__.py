"""Finds lockfiles and reads them into packages, with their origins, scopes, chains and lines."""

from licet.lockfiles.discovery import Discovery, discover, lockfiles_among
from licet.lockfiles.formats import FORMATS, is_lockfile
from licet.lockfiles.reading import read_lockfile
from licet.lockfiles.requirement_lines import requirement_location

__all__ = [
    "FORMATS",
    "Discovery",
    "discover",
    "is_lockfile",
    "lockfiles_among",
    "read_lockfile",
    "requirement_location",
]
