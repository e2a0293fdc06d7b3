"""The paragraph on how to get past the base's policy, which the pull request's own exceptions do not change."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from licet.reports.markdown_escaping import code_span

_MAX_APPROVERS = 20
# "To accept what blocks, fill in the dots and add to `licet.toml`:", and the TOML below it.
_LINES_TO_PASTE = re.compile(r"\n*^To accept [^\n]*\n\n(?P<fence>`{3,})toml\n.*?\n(?P=fence)$", re.M | re.S)


class PolicyNote(NamedTuple):
    """What a reader must know when packages block under `policy-from: base`."""

    approvers: Sequence[str]
    is_accepted_by_own_policy: bool  # the pull request's own policy lets in all that blocks

    def paragraph(self) -> str:
        """Returns the note as Markdown."""
        opening = "The base's policy applies, so an exception in this pull request"
        if self.is_accepted_by_own_policy:
            opening = "This pull request's own policy accepts what blocks. But the base's policy applies, so that"
        if not self.approvers:
            return f"> {opening} has no effect yet. Merge the change to the policy first, in a pull request of its own."
        names = " or ".join(code_span(f"@{name}") for name in self.approvers[:_MAX_APPROVERS])
        return f"> {opening} counts only once {names} approves the latest commit. The author cannot approve it."

    def add_to(self, markdown: str) -> str:
        """Returns a report with the note below its heading, and without advice that has been followed already."""
        if self.is_accepted_by_own_policy:
            markdown = _LINES_TO_PASTE.sub("", markdown)
        heading, _, rest = markdown.partition("\n\n")
        return f"{heading}\n\n{self.paragraph()}\n\n{rest}"
