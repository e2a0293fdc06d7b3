"""The license section of a README."""

from __future__ import annotations

import re

from licet.model.tuples import NamedTuple

_TITLE = r"(?:[\w-]+ ){0,3}(?:licen[sc](?:es?|ing)|copyright|copying)(?: [\w&-]+){0,3}"
# "## License", "License" over a line of dashes, "**License**", "<h2>License</h2>", "License: MIT"
_LICENSE_HEADING = re.compile(
    rf"""(?imx)
      ^(?P<level>\#{{1,6}}|={{1,6}}) [^\w\n]{{0,12}} (?::\w+:\ )? (?-x:{_TITLE}) [^\w\n]{{0,12}} $
    | ^(?-x:{_TITLE}) :? [ \t\r]* \n [-=~^]{{3,}} [ \t\r]* $
    | ^(?:\*\*|<h\d[^>\n]{{0,80}}>)? licen[sc]e (?::?\*\*|</h\d>|:|[ \t\r]*$)
    """
)
# "## Credits", "Credits" over a line of dashes
_HEADING = re.compile(r"(?m)^(?:(?P<level>#{1,6}) ?(?P<title>\S.*)|(?P<underlined>\w.*)\n[-=~^]{3,}[ \t\r]*$|<h\d)")
_NAMES_A_LICENSE = re.compile(r"(?i)licen[sc]e|copyright")


class Excerpt(NamedTuple):
    """A stretch of a file."""

    text: str
    offset: int  # characters before it
    lines_before: int


def license_section(readme: str) -> Excerpt | None:
    """Returns the first section whose heading is about the license, with that heading. None if there is none."""
    headings = list(_LICENSE_HEADING.finditer(readme))
    if not headings:
        return None
    # A line such as "license: MIT" may be part of an example, so a real heading comes first.
    marked = [heading for heading in headings if heading["level"] or "\n" in heading[0]]
    opening = (marked or headings)[0]
    end = len(readme)
    for heading in _HEADING.finditer(readme, opening.end()):
        is_subsection = opening["level"] and len(heading["level"] or "") > len(opening["level"])
        if not is_subsection and not _NAMES_A_LICENSE.search(heading[0]):
            end = heading.start()
            break
    return Excerpt(readme[opening.start() : end], opening.start(), readme.count("\n", 0, opening.start()))
