"""License text, to matches, to detections. Importing this is cheap: the matcher loads when text is first read."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from licet.fs.files import Tree
    from licet.model.licenses import Conclusion, LicenseFile
    from licet.model.packages import Package

__all__ = [
    "RULES_VERSION",
    "THRESHOLD",
    "conclude",
    "matcher_version",
    "readme_license_text",
    "vendored_packages",
]

THRESHOLD = 0.85
# Raise this with any change to what a text is read as, and with the pins of the two packages in `corpus`.
RULES_VERSION = 5


def matcher_version() -> str:
    """Changes whenever the same files may lead to another conclusion."""
    from licet.expressions import normalizer_version
    from licet.version import __version__

    return f"{__version__}/{RULES_VERSION}/{normalizer_version()}"


def conclude(files: Sequence[LicenseFile], threshold: float = THRESHOLD) -> Conclusion | None:
    """The license of one dependency and of its parts, from its license files. None if they state no terms at all."""
    if not files:
        return None
    from licet.detection.parts import conclude_files

    return conclude_files(files, threshold)


def readme_license_text(readme: str) -> str | None:
    """Returns a README's license section if that holds a license's whole text, which notices can then give."""
    from licet.detection.readmes import license_section

    section = license_section(readme)
    if section is None:
        return None
    from licet.detection.detector import detect

    if any(match.matcher == "text" for match in detect(section.text, THRESHOLD, False).matches):
        return section.text
    return None


def vendored_packages(tree: Tree, folder: str, patterns: Sequence[str], threshold: float = THRESHOLD) -> list[Package]:
    """One package for each folder or file that a pattern, relative to `folder`, matches."""
    if not patterns:
        return []
    from licet.detection.vendored import find_packages

    return find_packages(tree, folder, patterns, threshold)
