"""License text, to matches, to detections. Importing this is cheap: the matcher loads when text is first read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING

from licet.detection.workers import Workers

if TYPE_CHECKING:
    from licet.fs.files import Tree
    from licet.model.licenses import Conclusion, LicenseFile
    from licet.model.packages import Package

__all__ = [
    "RULES_VERSION",
    "THRESHOLD",
    "conclude",
    "conclude_each",
    "matcher_version",
    "readme_license_text",
    "vendored_packages",
]

THRESHOLD = 0.85
# Raise this with any change to what a text is read as, and with the pins of the two packages in `corpus`.
RULES_VERSION = 4

# In characters of license text.
_WORK_PER_WORKER = 200_000  # less is read before another process has started
_BATCH = 30_000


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


def conclude_each(
    packages: Mapping[str, Sequence[LicenseFile]], threshold: float = THRESHOLD
) -> Iterator[tuple[str, Conclusion | None]]:
    """Yields each key with what `conclude` gives for its files, in no set order. Much text is read on every core."""
    sizes = {key: sum(len(file.text) for file in files) for key, files in packages.items()}
    # With the largest first, the workers end together.
    keys = sorted(packages, key=sizes.__getitem__, reverse=True)
    batches: list[list[Sequence[LicenseFile]]] = []
    room = 0
    for key in keys:
        if room <= 0:
            batches.append([])
            room = _BATCH
        batches[-1].append(packages[key])
        room -= sizes[key]
    workers = Workers(min(len(batches), sum(sizes.values()) // _WORK_PER_WORKER))
    return zip(keys, workers.map(partial(conclude, threshold=threshold), batches), strict=True)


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
