"""Which license an address in a notice stands for. Nothing is fetched."""

import re
from functools import lru_cache

from licet.expressions import license_id
from licet.expressions.links import license_at
from licet.expressions.names import named_license

# What leads to a part or a translation of the same page: "#terms", "/deed.de", the ".fr" of "gpl-3.0.fr.html".
_SAME_PAGE = re.compile(r"[#?\[].*|/(?:deed|legalcode)(?:\.[\w-]+)?$|(?<=\d)\.[a-z]{2}(?:-[a-z]{2})?(?=\.html$)")
_FILE_ENDING = re.compile(r"(?:\.(?:txt|html?|php|md|json))?/?$")
# The picture in a README: /badge/license-Apache%202.0-blue.svg
_BADGE = re.compile(r"(?i)/badge/licen[sc]e-(?P<name>[^/]+)-\w+(?:\.svg|\.png)?$")
# Pages that headers link to and manifests do not. The id is filled in from the pattern's groups.
_PAGES = {
    r"fsf\.org/.*/fdl-(?P<version>\d\.\d)": "GFDL-{version}",
    r"creativecommons\.org/licenses/(?P<name>l?gpl|by[a-z-]*)/(?P<version>\d\.\d)(?:/[a-z]{2,3})?": "{name}-{version}",
    r"opensolaris\.org/os/licensing|illumos\.org/license/cddl|/cddlv1\.0|/public/cddl\+gpl": "CDDL-1.0",
    r"/cddl\+gpl[_-]1[_.]1": "CDDL-1.1",
    r"netbeans\.org/cddl(?:-gplv2)?|sun\.com/cddl(?:/cddl)?": "CDDL-1.0",
    r"imagemagick\.org/(?:.*/)?license": "ImageMagick",
    r"fsf\.org/.*/(?P<name>[al]?gpl)[-v](?P<major>\d)(?:\.0)?": "{name}-{major}.0",
}


@lru_cache(maxsize=1024)
def linked_license(address: str) -> str | None:
    """Returns the exact or vague license at an address, which may lack its scheme, or None."""
    page = _SAME_PAGE.sub("", address.rpartition("://")[2])
    license = license_at(f"https://{page}")
    if license:
        return license

    page = _FILE_ENDING.sub("", page, count=1)
    for pattern, template in _PAGES.items():
        found = re.search(f"(?:{pattern})$", page.lower())
        if found:
            return license_id(template.format_map(found.groupdict()))
    if "licen" not in page.lower():
        return None
    badge = _BADGE.search(page)
    if badge:
        return named_license(badge["name"].replace("--", "-"))
    return _id_at_end(page) or named_license(f"https://{page}")


def _id_at_end(page: str) -> str | None:
    """Many sites keep a copy of a license under its id: example.test/licenses/GPL-3.0."""
    folder, _, name = page.rpartition("/")
    if not re.search(r"(?i)licen[sc](?:es|ing)", folder):
        return None
    license = license_id(name)
    # In lower case, an id without a version may be any word.
    if license and (license == name or re.search(r"\d", name)):
        return license
    return None
