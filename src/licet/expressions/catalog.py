"""The SPDX license list, from `packaging`, and each license's category, from `license-expression`."""

import json
import os
from functools import cache

from packaging.licenses._spdx import EXCEPTIONS, LICENSES, VERSION

from licet.fs.package_data import data_file

# Raise this with any change to what a text is read as, so that stored expressions are rebuilt.
_RULES_VERSION = 2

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
# Deprecated ids that SPDX replaced by something other than their `-only` or `-or-later` form.
_REPLACED = {
    "bsd-2-clause-freebsd": "BSD-2-Clause-Views",
    "bsd-2-clause-netbsd": "BSD-2-Clause",
    "bzip2-1.0.5": "bzip2-1.0.6",
    "ecos-2.0": "GPL-2.0-or-later WITH eCos-exception-2.0",
    "gpl-2.0-with-autoconf-exception": "GPL-2.0-only WITH Autoconf-exception-2.0",
    "gpl-2.0-with-bison-exception": "GPL-2.0-only WITH Bison-exception-2.2",
    "gpl-2.0-with-classpath-exception": "GPL-2.0-only WITH Classpath-exception-2.0",
    "gpl-2.0-with-font-exception": "GPL-2.0-only WITH Font-exception-2.0",
    "gpl-2.0-with-gcc-exception": "GPL-2.0-only WITH GCC-exception-2.0",
    "gpl-3.0-with-autoconf-exception": "GPL-3.0-only WITH Autoconf-exception-3.0",
    "gpl-3.0-with-gcc-exception": "GPL-3.0-only WITH GCC-exception-3.1",
    "nunit": "zlib-acknowledgement",
    "standardml-nj": "SMLNJ",
    "wxwindows": "LGPL-2.0-or-later WITH WxWindows-exception-3.1",
}
_ID_CHARACTERS = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789.-"


def normalizer_version() -> str:
    """Changes whenever the same text may be read as another expression."""
    return f"{_RULES_VERSION}/spdx-{VERSION}"


def license_id(text: str) -> str | None:
    """The current spelling of an SPDX id or a `LicenseRef-`, given in any letter case and with or without `+`."""
    if text.endswith("+"):
        known = None if text.endswith("++") else license_id(text[:-1])
        return known and or_later(known)
    key = text.lower()
    if key not in LICENSES:
        return _reference(text, "LicenseRef-")
    if key in _REPLACED:
        return _REPLACED[key]
    return LICENSES.get(f"{key}-only", LICENSES[key])["id"]


def exception_id(text: str) -> str | None:
    """The spelling of what may follow `WITH`: an SPDX exception, or a reference to a custom one."""
    if known := EXCEPTIONS.get(text.lower()):
        return "Qt-LGPL-exception-1.1" if known["id"] == "Nokia-Qt-exception-1.1" else known["id"]
    return _reference(text, "AdditionRef-") or _reference(text, "LicenseRef-")


def or_later(term: str) -> str:
    """The form of a term that also offers later versions. A license without versions has no such form."""
    license, with_, exception = term.partition(" WITH ")
    if license.endswith("-only") and license.lower() in LICENSES:
        license = license.removesuffix("-only") + "-or-later"
    elif "." in license and not is_reference(license) and not license.endswith(("-or-later", "+")):
        license += "+"
    return license + with_ + exception


def is_reference(name: str) -> bool:
    return name.startswith(("LicenseRef-", "AdditionRef-", "DocumentRef-"))


def _reference(text: str, prefix: str) -> str | None:
    document, colon, name = text.rpartition(":")
    owner = _prefixed(document, "DocumentRef-") if colon else ""
    own = _prefixed(name, prefix)
    return None if owner is None or own is None else owner + colon + own


def _prefixed(text: str, prefix: str) -> str | None:
    name = text[len(prefix) :]
    valid = text[: len(prefix)].lower() == prefix.lower() and name and not name.strip(_ID_CHARACTERS)
    # SPDX 2.3 has no NOASSERTION inside an expression, so SBOMs write it as a reference. It names no license.
    return prefix + name if valid and name != "NOASSERTION" else None


@cache
def license_ids() -> tuple[str, ...]:
    """Every id that `license_id` leaves as it is."""
    return tuple(e["id"] for e in LICENSES.values() if not e["deprecated"] or license_id(e["id"]) == e["id"])


def exception_ids() -> list[str]:
    return [entry["id"] for entry in EXCEPTIONS.values() if not entry["deprecated"]]


@cache
def category(license: str) -> str | None:
    """None for a custom license, and for one that ScanCode's index does not place."""
    name = license.removesuffix("+")
    # The index also lists references that ScanCode has met, such as LicenseRef-LICENSE. Any package can coin those.
    if is_reference(name) and not name.lower().startswith("licenseref-scancode-"):
        return None
    # Parsing the whole index takes as long as parsing a large lockfile, so the license's own record is tried first.
    index = _index()
    if (at := index.find(f'"spdx_license_key": "{name}"'.encode("ascii", "replace"))) >= 0:
        record = json.loads(index[index.rindex(b"{", 0, at) : index.index(b"}", at) + 1])
        return _SCANCODE_CATEGORIES.get(record["category"])
    return all_categories().get(name.lower())


@cache
def _index() -> bytes:
    # Read directly: the library's own loader builds a tokenizer of all 2,000 licenses.
    with open(data_file("license_expression", os.path.join("data", "scancode-licensedb-index.json")), "rb") as file:
        return file.read()


@cache
def all_categories() -> dict[str, str | None]:
    """By lower-case id, former ids too."""
    records = json.loads(_index())
    names = [(name, record) for record in records for name in record["other_spdx_license_keys"]]
    names += [(record["spdx_license_key"], record) for record in records if record["spdx_license_key"]]
    return {name.lower(): _SCANCODE_CATEGORIES.get(record["category"]) for name, record in names}
