"""Counts the files that a scan skipped, and warns of those that matter."""

from collections import Counter
from typing import get_args

from licet import limits
from licet.detection.filenames import is_license_file
from licet.detection.scanning import Scan
from licet.detection.walk import Skipped
from licet.model.diagnostics import Diagnostic, Location

_EXPLANATIONS = {
    "oversized": f"it is over the limit of {limits.LICENSE_FILE // limits.MIB} MiB; check its license yourself",
    "unreadable": "it cannot be read; check its permissions",
    "link": "it is a link that leads nowhere or out of the tree; put the file itself there",
    "binary": "it is not text; check its license yourself",
}


def skipped_counts(scan: Scan) -> dict[str, int]:
    """Returns how many files were skipped for each reason. Every reason is a key."""
    counts = Counter(file.skipped for file in scan.files)
    return {reason: counts[reason] for reason in get_args(Skipped)}


def warnings(scan: Scan) -> list[Diagnostic]:
    """Returns a warning for each skipped file that is unreadable, is named like a license file, or is the only one."""
    diagnostics = []
    for file in scan.files:
        if not file.skipped:
            continue
        if file.skipped == "unreadable" or is_license_file(file.path) or len(scan.files) == 1:
            message = f"not scanned: {_EXPLANATIONS[file.skipped]}"
            diagnostics.append(Diagnostic("skipped-file", "warning", message, Location(file.path)))
    return diagnostics
