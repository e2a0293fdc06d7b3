"""The report of `licet scan`, as a table or as JSON."""

from licet.reports.scan.json import as_json
from licet.reports.scan.skipped import warnings
from licet.reports.scan.text import as_text

__all__ = ["as_json", "as_text", "warnings"]
