"""Identifies the names of exceptions: "the LLVM exceptions", "CPE", "Universal FOSS Exception, v1.0"."""

import re
from functools import cache

from licet.expressions.catalog import exception_titles
from licet.expressions.later import first_version
from licet.expressions.words import key_words, with_version_last

# Names that leave out the version, where there is only one. All tables here are written in key words.
_ALIASES = {
    "bison parser": "Bison-exception-2.2",
    "classpath": "Classpath-exception-2.0",
    "class path": "Classpath-exception-2.0",
    "cp": "Classpath-exception-2.0",
    "cpe": "Classpath-exception-2.0",
    "font": "Font-exception-2.0",
    "font embedding": "Font-exception-2.0",
    "gcc runtime library": "GCC-exception-3.1",
    "universal foss": "Universal-FOSS-exception-1.0",
    "wxwindows": "WxWindows-exception-3.1",
}
# Names that fit several exceptions, of which only one was written for the license.
_BY_LICENSE = {
    "Apache-2.0": {"runtime library": "Swift-exception"},
    "GPL-2.0-only": dict.fromkeys(("gcc", "gcc runtime", "gcc runtime library"), "GCC-exception-2.0"),
    "GPL-3.0-only": {
        "bison": "Bison-exception-2.2",
        **dict.fromkeys(("gcc", "gcc runtime", "runtime library"), "GCC-exception-3.1"),
    },
}


def named_exception(text: str, license: str = "") -> str | None:
    """Returns the SPDX exception that a text names, or None. "the LLVM exceptions" gives `LLVM-exception`.

    `license` is the one that it is an exception to, which may settle its version.
    """
    words = key_words(text).replace("exceptions", "exception")
    for_the_license = _BY_LICENSE.get(first_version(license), {})
    exceptions = _exceptions_by_words()
    for spelling in (words, words.removesuffix(" exception"), with_version_last(words)):
        exception = for_the_license.get(spelling) or exceptions.get(spelling)
        if exception:
            return exception
    return None


@cache
def _exceptions_by_words() -> dict[str, str]:
    exceptions = dict(_ALIASES)
    for spdx_id, title in exception_titles().items():
        exceptions[key_words(title)] = spdx_id
    versions: dict[str, list[str]] = {}
    for spdx_id in exception_titles():
        exceptions[key_words(spdx_id)] = spdx_id
        versions.setdefault(re.sub(r"(?<=exception) \d.*", "", key_words(spdx_id)), []).append(spdx_id)
    # An exception that has one version needs no number.
    for words, ids in versions.items():
        if len(ids) == 1:
            exceptions.setdefault(words, ids[0])
    return exceptions
