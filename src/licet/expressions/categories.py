"""The category of each license, from the index of ScanCode's LicenseDB that `license-expression` ships.

This is the only module that reads that file. Its place and layout are no public interface, so pyproject.toml
pins the library's version. The library's own loader is not used, because the import alone adds a tenth to the
time of a plain check.
"""

import json
import os
from functools import cache

from licet.expressions.catalog import is_reference
from licet.fs.package_data import data_file

CATEGORIES = ("permissive", "public-domain", "weak-copyleft", "strong-copyleft", "source-available", "proprietary")
_SCANCODE_CATEGORIES = {
    "Permissive": "permissive",
    "Public Domain": "public-domain",
    "Copyleft Limited": "weak-copyleft",
    "Copyleft": "strong-copyleft",
    "Source-available": "source-available",
    "Free Restricted": "source-available",
    "Non-Commercial": "source-available",
    "Proprietary Free": "proprietary",
    "Commercial": "proprietary",
}
# SPDX ids that are newer than the index. Without a category, one would pass a policy that denies by category.
# Each has ScanCode's category where the index has the license under another name. The rest are model-labelled.
_NEWER_LICENSES = {
    "Advanced-Cryptics-Dictionary": "permissive",
    "ALGLIB-Documentation": "permissive",
    "atc-game": "permissive",
    "BOLA-1.1": "permissive",
    "Brian-Gladman-3-Clause-no-conversion": "permissive",
    "BSD-2-Clause-pos-unchanged": "permissive",
    "BSD-3-Clause-OpenWebUI": "proprietary",
    "BSD-3-Clause-Tso": "permissive",
    "BSD-ask-to-endorse": "permissive",
    "BSD-Mark-Modifications": "permissive",
    "BSD-Source-alt-GPL": "permissive",
    "BSD-Source-Code-no-disclaimer": "permissive",
    "Buddy": "permissive",
    "Bugroff": "permissive",
    "CAPEC-tou": "permissive",
    "CC-BY-NC-3.0-IGO": "source-available",
    "ESA-PL-permissive-2.4": "permissive",
    "ESA-PL-strong-copyleft-2.4": "strong-copyleft",
    "ESA-PL-weak-copyleft-2.4": "weak-copyleft",
    "FDK-MPEG-H": "source-available",
    "Hippocratic-3.0-core": "source-available",
    "HPND-sell-variant-critical-systems": "permissive",
    "HPND-SMC": "permissive",
    "hyphen-bulgarian": "permissive",
    "Informatica": "permissive",
    "ISO-permission": "permissive",
    "MIT-STK": "permissive",
    "MMPL-1.0.1": "proprietary",
    "MVT-1.1": "source-available",
    "NIST-PD-TNT": "public-domain",
    "OpenMDW-1.0": "permissive",
    "OSC-1.0": "permissive",
    "OSSP": "permissive",
    "ParaType-Free-Font-1.3": "weak-copyleft",
    "SGMLUG-PM": "permissive",
    "TekHVC": "permissive",
    "UnRAR": "source-available",
    "Vixie-Cron": "permissive",
    "WordNet": "permissive",
    "WTFNMFPL": "permissive",
    "X11-no-permit-persons": "permissive",
}
# These let the user pick any license that the OSI has approved, such as MIT. The index calls them unstated.
_ANY_OPEN_LICENSE = ("any-OSI", "any-OSI-perl-modules")


@cache
def category(license: str) -> str | None:
    """Returns which of `CATEGORIES` a license is in. None for a custom license, and for one that fits none."""
    name = license.removesuffix("+")
    # The index also lists references that ScanCode has met, such as LicenseRef-LICENSE. Any package can coin those.
    if is_reference(name) and not name.lower().startswith("licenseref-scancode-"):
        return None
    if name in _NEWER_LICENSES:
        return _NEWER_LICENSES[name]
    if name in _ANY_OPEN_LICENSE:
        return "permissive"
    scancode_category = _find_in_index(name)
    if scancode_category is not None:
        return _SCANCODE_CATEGORIES.get(scancode_category)
    return all_categories().get(name.lower())


def is_recent(spdx_id: str) -> bool:
    """Whether an id joined the SPDX list so lately that other tools may not know it."""
    return spdx_id in _NEWER_LICENSES


@cache
def all_categories() -> dict[str, str | None]:
    """Returns the category of every license by its id in lower case, former ids too."""
    by_former_id = {}
    by_current_id = {}
    for record in json.loads(_index()):
        own_category = _SCANCODE_CATEGORIES.get(record["category"])
        for former_id in record["other_spdx_license_keys"]:
            by_former_id[former_id.lower()] = own_category
        if record["spdx_license_key"]:
            by_current_id[record["spdx_license_key"].lower()] = own_category
    by_newer_id = {spdx_id.lower(): own_category for spdx_id, own_category in _NEWER_LICENSES.items()}
    by_choice = {spdx_id.lower(): "permissive" for spdx_id in _ANY_OPEN_LICENSE}
    return by_former_id | by_current_id | by_newer_id | by_choice


def _find_in_index(spdx_id: str) -> str | None:
    """ScanCode's category for a current id. Only its record is parsed: the whole takes as long as a large lockfile."""
    index = _index()
    position = index.find(f'"spdx_license_key": "{spdx_id}"'.encode("ascii", "replace"))
    if position == -1:
        return None
    # No record has an object inside it, so the nearest braces are its own.
    start = index.rindex(b"{", 0, position)
    end = index.index(b"}", position) + 1
    record: dict[str, str] = json.loads(index[start:end])
    return record["category"]


@cache
def _index() -> bytes:
    path = data_file("license_expression", os.path.join("data", "scancode-licensedb-index.json"))
    with open(path, "rb") as file:
        return file.read()
