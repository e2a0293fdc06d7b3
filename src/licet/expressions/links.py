"""The addresses at which licenses are published, which POMs and old npm manifests give beside or for a name."""

import re

from licet.expressions.catalog import license_id
from licet.expressions.families import vague

# An address, less its scheme and file ending, and the id that it stands for.
_ADDRESSES = (
    (r"(?:opensource\.org/licenses?|spdx\.org/licenses|choosealicense\.com/licenses)/([\w.+-]+?)(?:-license)?", r"\1"),
    (r"opensource\.org/licenses?/apache-?2[.-]0", "Apache-2.0"),
    (r"opensource\.org/licenses/eclipse-1\.0", "EPL-1.0"),
    (r"opensource\.org/licenses/(cddl|cpl)1(?:\.0)?", r"\1-1.0"),
    (r"apache\.org/licenses/license-(\d\.\d)", r"Apache-\1"),
    (r"gnu\.org/licenses/(?:old-licenses/)?([al]?gpl-\d\.\d)(?:-standalone)?", r"\1"),
    (r"eclipse\.org/(?:legal|org/documents)/epl-(?:v(\d)(\d)|(\d)\.(\d))(?:/epl-2\.0)?", r"EPL-\1\3.\2\4"),
    (r"eclipse\.org/org/documents/edl-v10", "BSD-3-Clause"),
    (r"mozilla\.org/(?:[a-z-]+/|media/)?mpl/(?:mpl-)?(\d\.\d)(?:/index)?", r"MPL-\1"),
    (r"creativecommons\.org/licenses/(by[a-z-]*)/(\d\.\d)(?:/legalcode)?", r"CC-\1-\2"),
    (r"creativecommons\.org/publicdomain/zero/1\.0(?:/legalcode)?", "CC0-1.0"),
    (r"boost\.org/license_1_0", "BSL-1.0"),
    (r"oss\.oracle\.com/licenses/upl", "UPL-1.0"),
    (r"json\.org/license", "JSON"),
    (r"unlicense\.org(?:/unlicense)?", "Unlicense"),
    (r"(?:[\w-]+\.)?mit-license\.org", "MIT"),
)
# These pages have shown one version after another.
_UNVERSIONED = r"(?:gnu\.org/(?:licenses|copyleft)|opensource\.org/licenses)/([al]?gpl|bsd)(?:-license)?"


def license_at(url: str) -> str | None:
    match = re.fullmatch(r"https?://(?:www\.)?(\S+?)(?:\.en)?(?:\.(?:txt|html?|php|md))?/?", url.strip().lower())
    if not match:
        return None
    if unversioned := re.fullmatch(_UNVERSIONED, match[1]):
        return vague(unversioned[1].upper())
    for pattern, template in _ADDRESSES:
        if (page := re.fullmatch(pattern, match[1])) and (known := license_id(page.expand(template))):
            return known
    return None
