"""The report of `licet scan` for a terminal."""

from licet.detection.matches import Match
from licet.detection.scanning import Scan
from licet.detection.walk import ScannedFile
from licet.expressions import render
from licet.model.tuples import NamedTuple
from licet.reports.scan.skipped import skipped_counts
from licet.terminal import counted, plain

_MAX_COLUMN_WIDTH = 60  # a longer cell pushes its own row out, and no other
_MAX_QUOTE_LENGTH = 100
_QUOTED_CHARACTERS = 400  # of a match, before its white space is collapsed
# The matches that a person has to read.
_LABEL_BY_RULE = {
    "rider:changed-text": "changed text",
    "tag:unknown-id": "unknown license id",
}
_LABEL_BY_MATCHER = {"rider": "added terms", "terms": "unknown terms", "unclear": "unclear text"}


class _FileRow(NamedTuple):
    path: str
    license: str
    confidence: str
    size: str


def as_text(scan: Scan) -> str:
    """Returns a table of the files that have a license, then the passages that were not understood, then totals."""
    blocks = [_table_lines(scan), _unidentified_lines(scan), _summary_lines(scan)]
    return "\n\n".join("\n".join(lines) for lines in blocks if lines) + "\n"


def _table_lines(scan: Scan) -> list[str]:
    rows = []
    for file in scan.files:
        license = scan.effective[file.path]
        if license and not file.skipped:
            rows.append(_FileRow(plain(file.path), render(license), _confidence(file), f"{file.size:,}"))
    if not rows:
        return []
    rows.insert(0, _FileRow("Path", "License", "Confidence", "Size"))

    widths = [min(_MAX_COLUMN_WIDTH, max(map(len, column))) for column in zip(*rows, strict=True)]
    path_width, license_width, confidence_width, size_width = widths
    lines = []
    for row in rows:
        cells = [
            row.path.ljust(path_width),
            row.license.ljust(license_width),
            row.confidence.rjust(confidence_width),
            row.size.rjust(size_width),
        ]
        lines.append("  ".join(cells))
    return lines


def _confidence(file: ScannedFile) -> str:
    """Of the file's weakest match; a dash if it only inherits its license."""
    scores = [match.score for match in file.findings.matches if match.expression]
    if not scores:
        return "-"
    return f"{min(scores):.2f}"


def _unidentified_lines(scan: Scan) -> list[str]:
    """Where to read for each NOASSERTION, for unclear text, and for each tag that was not understood."""
    lines = []
    for file in scan.files:
        for match in (*file.findings.matches, *file.findings.clues):
            is_in_this_file = match.path is None
            label = _LABEL_BY_RULE.get(match.rule) or _LABEL_BY_MATCHER.get(match.matcher)
            if is_in_this_file and label:
                place = plain(f"{file.path}:{_line_range(match)}: {label}: ")
                words = match.text[:_QUOTED_CHARACTERS].split()
                lines.append(place + plain(" ".join(words), _MAX_QUOTE_LENGTH))
    return lines


def _line_range(match: Match) -> str:
    if match.end_line > match.start_line:
        return f"{match.start_line}-{match.end_line}"
    return str(match.start_line)


def _summary_lines(scan: Scan) -> list[str]:
    scanned = [file for file in scan.files if not file.skipped]
    with_license = sum(file.findings.expression is not None for file in scanned)
    without_license = sum(scan.effective[file.path] is None for file in scanned)
    totals = (
        f"{counted(len(scanned), 'file')} scanned: {with_license:,} with a license in their text, "
        f"{without_license:,} under no known license."
    )
    skipped = ", ".join(f"{count:,} {reason}" for reason, count in skipped_counts(scan).items() if count)
    if skipped:
        totals += f" Skipped: {skipped}."
    if scan.declared:
        return [f"Declared: {render(scan.declared)}", totals]
    return [totals]
