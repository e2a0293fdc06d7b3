"""Identifies the addresses at which licenses are published. POMs and old npm manifests give them with a name."""

import re

from licet.expressions.catalog import license_id
from licet.expressions.families import vague

# In "https://www.gnu.org/licenses/gpl-3.0.en.html", the page is "gnu.org/licenses/gpl-3.0".
_ADDRESS = r"https?://(?:www\.)?(?P<page>\S+?)(?:\.en)?(?:\.(?:txt|html?|php|md))?/?"

# A page, and the id that it stands for, which is filled in from the pattern's groups.
_PAGES = {
    # opensource.org/licenses/mit-license
    r"opensource\.org/licenses?/(?P<id>[\w.+-]+?)(?:-license)?": "{id}",
    # spdx.org/licenses/isc
    r"(?:spdx\.org|choosealicense\.com)/licenses/(?P<id>[\w.+-]+?)(?:-license)?": "{id}",
    # opensource.org/license/apache-2-0
    r"opensource\.org/licenses?/apache-?2[.-]0": "Apache-2.0",
    r"opensource\.org/licenses/eclipse-1\.0": "EPL-1.0",
    # opensource.org/licenses/cddl1
    r"opensource\.org/licenses/(?P<name>cddl|cpl)1(?:\.0)?": "{name}-1.0",
    # apache.org/licenses/license-2.0
    r"apache\.org/licenses/license-(?P<version>\d\.\d)": "Apache-{version}",
    # gnu.org/licenses/old-licenses/lgpl-2.1
    r"gnu\.org/licenses/(?:old-licenses/)?(?P<id>[al]?gpl-\d\.\d)(?:-standalone)?": "{id}",
    # eclipse.org/legal/epl-v10
    r"eclipse\.org/(?:legal|org/documents)/epl-v(?P<major>\d)(?P<minor>\d)(?:/epl-2\.0)?": "EPL-{major}.{minor}",
    # eclipse.org/org/documents/epl-2.0/epl-2.0
    r"eclipse\.org/(?:legal|org/documents)/epl-(?P<version>\d\.\d)(?:/epl-2\.0)?": "EPL-{version}",
    r"eclipse\.org/org/documents/edl-v10": "BSD-3-Clause",
    # mozilla.org/en-us/mpl/2.0
    r"mozilla\.org/(?:[a-z-]+/)?mpl/(?:mpl-)?(?P<version>\d\.\d)(?:/index)?": "MPL-{version}",
    # creativecommons.org/licenses/by-sa/4.0/legalcode
    r"creativecommons\.org/licenses/(?P<name>by[a-z-]*)/(?P<version>\d\.\d)(?:/legalcode)?": "CC-{name}-{version}",
    r"creativecommons\.org/publicdomain/zero/1\.0(?:/legalcode)?": "CC0-1.0",
    r"boost\.org/license_1_0": "BSL-1.0",
    r"oss\.oracle\.com/licenses/upl": "UPL-1.0",
    r"json\.org/license": "JSON",
    r"unlicense\.org(?:/unlicense)?": "Unlicense",
    # acme.mit-license.org
    r"(?:[\w-]+\.)?mit-license\.org": "MIT",
}
# A page that has shown one version after another, such as gnu.org/licenses/gpl.
_UNVERSIONED_PAGE = r"(?:gnu\.org/(?:licenses|copyleft)|opensource\.org/licenses)/(?P<family>[al]?gpl|bsd)(?:-license)?"


def license_at(url: str) -> str | None:
    """Returns the exact or vague license that is published at an address, or None. Nothing is fetched."""
    address = re.fullmatch(_ADDRESS, url.strip().lower())
    if address is None:
        return None

    unversioned = re.fullmatch(_UNVERSIONED_PAGE, address["page"])
    if unversioned:
        return vague(unversioned["family"].upper())

    for pattern, template in _PAGES.items():
        page = re.fullmatch(pattern, address["page"])
        if page is None:
            continue
        spdx_id = license_id(template.format_map(page.groupdict()))
        if spdx_id:
            return spdx_id
    return None
