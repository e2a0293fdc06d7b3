"""Identifies the addresses at which licenses are published. POMs and old npm manifests give them with a name."""

import re

from licet.expressions.catalog import license_id
from licet.expressions.families import vague

# In "https://www.gnu.org/licenses/gpl-3.0.en.html", the page is "gnu.org/licenses/gpl-3.0".
_ADDRESS = (
    r"(?:https?://)?(?:www\.)?(?P<page>[\w.-]+\.[a-z]{2,}(?:/\S+?)?)"
    r"(?:\.en|(?<=\.\d)\.[a-z]{2}(?:-[a-z]{2})?(?=\.html))?(?:\.(?:txt|html?|php|aspx|md|json|pdf))?/?"
    r"(?:\?[\w=&.-]*)?(?:#[\w-]*)?"
)

# What may follow a Creative Commons license's address: "/legalcode" or "/deed.de".
_CC_VIEW = r"(?:/(?:legalcode|deed)(?:\.[a-z_-]+)?)?"

# A page, and the id that it stands for, which is filled in from the pattern's groups.
_PAGES = {
    # opensource.org/licenses/mit-license
    r"opensource\.org/licenses?/(?P<id>[\w.+-]+?)(?:-license)?": "{id}",
    # spdx.org/licenses/isc
    r"(?:spdx\.org|choosealicense\.com)/licenses/(?P<id>[\w.+-]+?)(?:-license)?": "{id}",
    r"spdx\.org/licenses/(?P<id>[\w.+-]+-license)": "{id}",
    # opensource.org/license/apache-2-0
    r"opensource\.org/licenses?/apache-?2[.-]0": "Apache-2.0",
    # opensource.org/license/gpl-3-0
    r"opensource\.org/licenses?/(?P<name>[a-z-]+)-(?P<major>\d)-(?P<minor>\d)(?:-php)?": "{name}-{major}.{minor}",
    r"opensource\.org/licenses/mozilla(?P<version>1\.[01])": "MPL-{version}",
    # opensource.org/licenses/apache2.0
    r"opensource\.org/licenses/(?P<name>[a-z]+)(?:-license-)?(?P<version>\d\.\d)": "{name}-{version}",
    r"opensource\.org/licenses?/upl": "UPL-1.0",
    r"opensource\.org/licenses/eclipse-1\.0": "EPL-1.0",
    # opensource.org/licenses/cddl1
    r"opensource\.org/licenses/(?P<name>cddl|cpl)1(?:\.0)?": "{name}-1.0",
    # apache.org/licenses/license-2.0
    r"(?:\w+\.)?apache\.org/licen[sc]es?/licen[sc]e-(?P<version>\d\.\d)": "Apache-{version}",
    r"aws\.amazon\.com/apache-?2[.-]0": "Apache-2.0",
    # gnu.org/licenses/old-licenses/lgpl-2.1
    r"gnu\.org/licenses/(?:old-licenses/)?(?P<id>[al]?gpl-\d\.\d)(?:-standalone)?": "{id}",
    r"gnu\.org/licenses/old-licenses/library": "LGPL-2.0",
    r"creativecommons\.org/licenses/(?P<name>l?gpl)/(?P<version>\d\.\d)": "{name}-{version}",
    r"gnu\.org/licenses/(?:old-licenses/)?fdl-(?P<version>\d\.\d)(?:-standalone)?": "GFDL-{version}",
    r"openjdk\.(?:java\.net|org)/legal/gplv2\+ce": "GPL-2.0-with-classpath-exception",
    r"eclipse\.org/legal/cpl-v10": "CPL-1.0",
    # projects.eclipse.org/license/epl-2.0
    r"projects\.eclipse\.org/license/(?P<id>epl-\d\.\d)": "{id}",
    # eclipse.org/legal/epl-v10
    r"eclipse\.org/(?:legal|org/documents)/epl-v(?P<major>\d)(?P<minor>\d)(?:/epl-2\.0)?": "EPL-{major}.{minor}",
    # eclipse.org/org/documents/epl-2.0/epl-2.0
    r"eclipse\.org/(?:legal|org/documents)/epl-(?P<version>\d\.\d)(?:/epl-2\.0)?": "EPL-{version}",
    r"eclipse\.org/org/documents/edl-v10": "BSD-3-Clause",
    # mozilla.org/en-us/mpl/2.0
    r"mozilla\.(?:org|com)/(?:[a-z-]+/)?(?:mpl/|[mn]pl/mpl-)(?P<version>\d\.\d)(?:/index(?:\.\w+)?)?": "MPL-{version}",
    # creativecommons.org/licenses/by-sa/4.0/legalcode
    r"creativecommons\.org/licenses/(?P<name>by[a-z-]*)/(?P<version>\d\.\d)" + _CC_VIEW: "CC-{name}-{version}",
    # creativecommons.org/licenses/by/3.0/us
    r"creativecommons\.org/licenses/(?P<name>by[a-z-]*)/(?P<version>\d\.\d)/(?P<port>[a-z]{2,3})" + _CC_VIEW: (
        "CC-{name}-{version}-{port}"
    ),
    r"creativecommons\.org/licenses/by-nd-nc/1\.0" + _CC_VIEW: "CC-BY-NC-ND-1.0",
    r"creativecommons\.org/(?:publicdomain|licenses)/zero/1\.0" + _CC_VIEW: "CC0-1.0",
    r"creativecommons\.org/(?:about|share-your-work/public-domain|public-domain)/cc0": "CC0-1.0",
    r"creativecommons\.org/publicdomain/mark/1\.0" + _CC_VIEW: "CC-PDM-1.0",
    r"creativecommons\.org/licenses/publicdomain": "CC-PDDC",
    r"boost\.org/(?:license_1_0|users/license)": "BSL-1.0",
    # opendatacommons.org/licenses/odbl/1-0
    r"opendatacommons\.org/licenses/(?P<name>odbl|pddl)(?:/1[.-]0)?": "{name}-1.0",
    r"opendatacommons\.org/licenses/by(?:/1[.-]0)?": "ODC-By-1.0",
    # cecill.info/licences/licence_cecill_v2.1-en, cecill.info/licences/licence_cecill-c_v1-fr
    r"cecill\.info/licences/licence_cecill_v(?P<version>\d\.\d)-(?:en|fr|us)": "CECILL-{version}",
    r"cecill\.info/licences/licence_cecill_v2-(?:en|fr)": "CECILL-2.0",
    r"cecill\.info/licences/licence_(?P<id>cecill-[bc])_v1-(?:en|fr)": "{id}",
    # php.net/license/3_01
    r"php\.net/license/3_(?P<minor>01?)": "PHP-3.{minor}",
    # polyformproject.org/licenses/noncommercial/1.0.0
    r"polyformproject\.org/licenses/(?P<name>[a-z-]+)/(?P<version>[\d.]+)": "PolyForm-{name}-{version}",
    # latex-project.org/lppl/lppl-1-3c
    r"latex-project\.org/lppl/lppl-1-(?P<minor>\d[a-c]?)": "LPPL-1.{minor}",
    r"oss\.oracle\.com/licenses/(?P<id>cddl-1\.[01])": "{id}",
    r"(?:sun\.com/cddl(?:/cddl)?|glassfish\.(?:dev\.)?java\.net/public/cddlv1\.0)": "CDDL-1.0",
    r"perlfoundation\.org/artistic[_-]license[_-]2_?0": "Artistic-2.0",
    r"perlfoundation\.org/artistic[_-]license[_-]1_?0": "Artistic-1.0-Perl",
    r"codeproject\.com/info/cpol10": "CPOL-1.02",
    r"eupl\.eu/(?P<version>1\.\d)(?:/[a-z]{2})?": "EUPL-{version}",
    r"freebsd\.org/copyright/freebsd-license": "BSD-2-Clause-Views",
    r"imagemagick\.org/script/license": "ImageMagick",
    r"curl\.(?:haxx\.)?se/docs/copyright": "curl",
    r"w3\.org/consortium/legal/2002/copyright-software-20021231": "W3C",
    r"w3\.org/consortium/legal/2015/copyright-software-and-document": "W3C-20150513",
    r"w3\.org/consortium/legal/copyright-software-19980720": "W3C-19980720",
    r"blueoakcouncil\.org/license/1\.0\.0": "BlueOak-1.0.0",
    r"joinup\.ec\.europa\.eu/collection/eupl/eupl-text-eupl-12": "EUPL-1.2",
    r"license\.coscl\.org\.cn/mulanpsl2": "MulanPSL-2.0",
    r"mongodb\.com/licensing/server-side-public-license": "SSPL-1.0",
    r"mariadb\.com/bsl11": "BUSL-1.1",
    r"postgresql\.org/about/licence": "PostgreSQL",
    r"ruby-lang\.org/en/(?:about/)?license": "Ruby",
    r"(?:zlib\.net|gzip\.org/zlib)/zlib_license": "Zlib",
    r"(?:wtfpl\.net(?:/about|/txt/copying)?|sam\.zoy\.org/wtfpl(?:/copying)?)": "WTFPL",
    r"bouncycastle\.org/licen[sc]e": "MIT",
    r"(?:golang\.org|go\.dev)/license": "BSD-3-Clause",
    # en.wikipedia.org/wiki/mit_license
    r"en\.wikipedia\.org/wiki/(?P<id>mit|isc|zlib|wtfpl|unlicense)(?:_license)?": "{id}",
    r"oss\.oracle\.com/licenses/upl": "UPL-1.0",
    r"json\.org/license": "JSON",
    r"unlicense\.org(?:/unlicense)?": "Unlicense",
    # acme.mit-license.org
    r"(?:[\w-]+\.)?mit-license\.org(?:/license|/[\d-]+)?": "MIT",
}
# The Open Source Initiative's pages from before it used SPDX's ids, such as opensource.org/licenses/ibmpl.
_OLD_OSI_PAGES = {
    "attribution": "AAL", "bsdpluspatent": "BSD-2-Clause-Patent", "ca-tosl1.1": "CATOSL-1.1", "cpal_1.0": "CPAL-1.0",
    "cpl": "CPL-1.0", "cuaoffice": "CUA-OPL-1.0", "frameworx": "Frameworx-1.0", "ibmpl": "IPL-1.0", "ipafont": "IPA",
    "oclc2": "OCLC-2.0", "real": "RPSL-1.0", "uoi-ncsa": "NCSA", "ver1_eiffel": "EFL-1.0", "ver2_eiffel": "EFL-2.0",
    "vovidapl": "VSL-1.0",
}  # fmt: skip
# Pages that have shown one version after another, such as gnu.org/licenses/gpl, and their families.
_UNVERSIONED_PAGES = {
    r"(?:gnu|fsf|opensource)\.org/(?:licenses|copyleft)/(?P<name>[al]?gpl|bsd)(?:-license)?": "{name}",
    r"fsf\.org/licensing/licenses/(?P<name>[al]?gpl)": "{name}",
    r"(?:gnu|fsf)\.org/copyleft/lesser": "LGPL",
    r"gnu\.org/(?:licenses|copyleft)/fdl": "GFDL",
    r"scripts\.sil\.org/ofl|openfontlicense\.org": "OFL",
}


def license_at(url: str) -> str | None:
    """Returns the exact or vague license that is published at an address, or None. Nothing is fetched."""
    url = url.strip().lower()
    if " " in url or not ("/" in url or url.endswith(".org")):
        return None
    address = re.fullmatch(_ADDRESS, url)
    if address is None:
        return None

    for pattern, family in _UNVERSIONED_PAGES.items():
        page = re.fullmatch(pattern, address["page"])
        if page:
            return vague(family.format_map(page.groupdict()).upper())

    for pattern, template in _PAGES.items():
        page = re.fullmatch(pattern, address["page"])
        if page is None:
            continue
        spdx_id = license_id(template.format_map(page.groupdict()))
        if spdx_id:
            return spdx_id
    return _OLD_OSI_PAGES.get(address["page"].removeprefix("opensource.org/licenses/"))
