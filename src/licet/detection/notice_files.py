"""Tells what a NOTICE says is bundled from what it only lists."""

import re

from licet.detection import filenames
from licet.detection.combining import ADDITIONS
from licet.detection.sections import Section

_PARAGRAPH = 300  # characters before a grant in a NOTICE that say whether its subject is bundled
# "This product bundles libzq", but not "This product optionally depends on libzq"
_BUNDLES = re.compile(
    r"(?i)\b(?:bundle[sd]|vendor(?:s|ed|i[sz]ed)|embed(?:s|ded)|(?:copied|derived|adapted)\s+from"
    r"|(?:includes|contains|incorporates)\s+(?:code|software|portions|parts|an?\s+(?:\w+\s+)?(?:copy|version|portion)))"
)
# How a source header speaks of its own file. "This program" is the whole package.
_A_FILE = re.compile(r"(?i)this (?:source code form|(?:source )?file|font software)")
_ONLY_USES = re.compile(r"(?i)\b(?:optional\w*|depend\w+|not(?!\s+(?:use|distributed\s+with\s+this\s+file)))\b")


def is_bundled_in_notice(section: Section, path: str, text: str) -> bool:
    """Returns whether a section of the file with this path and text is a NOTICE's grant for code that ships."""
    grants = [match for match in section.matches if match.expression and match.expression not in ADDITIONS]
    if not grants or not filenames.is_notice_file(path):
        return False
    start = max(section.subject.start, grants[0].start - _PARAGRAPH)
    words = text[start : min(grants[0].end, grants[0].start + _PARAGRAPH)]
    # A license's text or a source header, below a heading, came with the code that the heading names.
    is_quoted = section.subject.has_heading and (bool(section.texts) or bool(_A_FILE.fullmatch(section.subject.words)))
    return bool(is_quoted or _BUNDLES.search(words)) and not _ONLY_USES.search(words)
