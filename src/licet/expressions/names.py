"""License names as people write them: "Apache License, Version 2.0", "GPLv3+", "New BSD".

A name is reduced to its words, less the ones that say nothing, and must then equal a known name whole.
Nothing is matched by similarity or by a part, so "MIT-like" and "not MIT" name no license.
"""

import re
from functools import cache

from licet.expressions.catalog import exception_ids, license_id, license_ids, or_later
from licet.expressions.families import FAMILIES, PUBLIC_DOMAIN, narrows, vague
from licet.expressions.links import license_at

_LONGEST_NAME = 200
_OR_LATER = (
    r"(?i),? (\()?(?:or|and)[ -](?:\(at your option\) )?(?:any )?(?:later|newer|higher|above|greater)"
    r"(?: versions?)?\b(?(1)\))|-or-later\b"
)
# Operator words inside a license's name, which must not split it.
_NAME_WITH_OPERATOR = r"""(?i)library or lesser|development and distribution|notice and disclaimer|new"? or "?revised"""
# "GPL v2 or v3": the second version belongs to the same name.
_SECOND_VERSION = r"(?i)\b([AL]?GPL|Apache|[EM]PL)([ -]?v?\d(?:\.\d)?(?: or |/))(v?\d(?:\.\d)?\+?)(?=$|\)| or | and )"
# What may stand around a name, or a choice of names, and says nothing more.
_WRAPPED = (
    r"(?i)(?:(?:spdx-license-identifier|licen[sc]e) ?::? ?)?(?:osi approved :: )?"
    r"(?:(?:released|distributed|available) under |dual[ -]licen[sc]ed?:? (?:under )?|your choice of |either )?"
    r"(?:\[([^][]+)\]|<([^<>]+)>|(.+?))(?:,? at your (?:option|choice)| \(at your (?:option|choice)\))?[.;]?"
)
_SEE_FILE = r"(?i)see (?:the )?(?:file )?(?:licen[sc]e|copying)(?:\.\w+)?(?: file)?(?: for (?:more )?details)?"
_FILLER = {"the", "license", "licence", "licenses", "licensed", "under", "version", "ver", "v", "gnu", "only"}

# Spelled-out names, and the short form that SPDX uses for each. Longer phrases come before their parts.
_PHRASES = {
    "affero general public": "agpl",
    "affero gpl": "agpl",
    "affero public": "agpl",
    "library or lesser general public": "lgpl",
    "lesser general public": "lgpl",
    "library general public": "lgpl",
    "lesser public": "lgpl",
    "lesser gpl": "lgpl",
    "nethack general public": "ngpl",
    "general public": "gpl",
    "openldap public": "oldap",
    "openldap": "oldap",
    "free documentation": "gfdl",
    "fdl": "gfdl",
    "academic free": "afl",
    "apache software": "apache",
    "apache public": "apache",
    "apple public source": "apsl",
    "blue oak model": "blueoak",
    "blue oak": "blueoak",
    "business source": "busl",
    "common development and distribution": "cddl",
    "common public attribution": "cpal",
    "common public": "cpl",
    "eclipse distribution": "edl",
    "eclipse public": "epl",
    "educational community": "ecl",
    "eiffel forum": "efl",
    "european union public": "eupl",
    "ibm public": "ipl",
    "latex project public": "lppl",
    "microsoft public": "ms pl",
    "microsoft reciprocal": "ms rl",
    "mozilla public": "mpl",
    "mulan permissive software": "mulanpsl",
    "nasa open source agreement": "nasa",
    "netscape public": "npl",
    "open software": "osl",
    "python software foundation": "psf",
    "reciprocal public": "rpl",
    "server side public": "sspl",
    "sil open font": "ofl",
    "sil ofl": "ofl",
    "open font": "ofl",
    "universal permissive": "upl",
    "zope public": "zpl",
    "creative commons": "cc",
    "cc attribution": "cc by",
    "non commercial": "nc",
    "noncommercial": "nc",
    "no derivatives": "nd",
    "noderivatives": "nd",
    "noderivs": "nd",
    "share alike": "sa",
    "sharealike": "sa",
    "4 international public": "4",
    "4 international": "4",
    "3 unported": "3",
    "cc zero": "cc 0",
    "cc cc": "cc",
    "clauses": "clause",
    "two clause": "2 clause",
    "three clause": "3 clause",
    "bsdl": "bsd",
    # The dates in the titles of the Apache and GNU licenses.
    "2 january 2004": "2",
    "2 june 1991": "2",
    "2.1 february 1999": "2.1",
    "3 29 june 2007": "3",
    "3 19 november 2007": "3",
}
_ALIASES = {
    "0BSD": ("zero clause bsd", "bsd zero clause", "bsd 0 clause"),
    "AAL": ("attribution assurance",),
    "Aladdin": ("aladdin free public", "afpl"),
    "Apache-2.0": ("asl 2", "asf 2", "al 2", "apache 2 software", "apache foundation 2"),
    "BlueOak-1.0.0": ("blueoak",),
    "BSD-2-Clause": (
        *("simplified bsd", "bsd simplified", "2 clause bsd", "bsd 2"),
        *("bsd 2 clause simplified", "simplified 2 clause bsd"),
    ),
    "BSD-3-Clause": (
        *("new bsd", "bsd new", "modified bsd", "revised bsd", "bsd revised", "3 clause bsd", "bsd 3"),
        *("bsd 3 clause new or revised", "new bsd 3 clause", "edl", "edl 1"),
        *("new 3 clause bsd", "modified 3 clause bsd", "revised 3 clause bsd"),
    ),
    "BSD-4-Clause": ("original bsd", "4 clause bsd", "bsd 4", "bsd 4 clause original or old"),
    "BSL-1.0": ("boost", "boost 1", "boost software", "boost software 1"),
    "CC0-1.0": ("cc 0", "cc 0 1 universal", "cc 0 1 universal public domain dedication"),
    "CPL-1.0": ("cpl",),
    "Elastic-2.0": ("el 2",),
    "HPND": ("historical permission notice and disclaimer",),
    "IPL-1.0": ("ipl",),
    "ISC": ("iscl",),
    "MIT": ("expat", "mit expat", "mit x 11", "mitlicense"),
    "MIT-0": ("mit no attribution",),
    "MPL-2.0": ("mozilla 2",),
    "NCSA": ("university of illinois ncsa open source",),
    "OGTSL": ("open group test suite",),
    "PSF-2.0": ("psf", "psfl"),
    "QPL-1.0": ("qt public", "q public", "qpl"),
    "RSCPL": ("ricoh source code public",),
    "Ruby": ("ruby s",),
    "SISSL": ("sun industry standards source",),
    "SPL-1.0": ("sun public",),
    "SSPL-1.0": ("sspl",),
    "UPL-1.0": ("upl",),
    "VSL-1.0": ("vovida software 1",),
    "WTFPL": ("wtfpl 2", "do what fuck you want to public"),
    "Xnet": ("x net",),
    "Zlib": ("zlib libpng",),
    PUBLIC_DOMAIN: ("public domain", "publicdomain"),
}
_GPL_WITH_CLASSPATH = "GPL-2.0-only WITH Classpath-exception-2.0"
# Names in widely used POMs that count only as they are spelled: their signs or bare words would mean something else.
_SPELLINGS = {
    "bouncy castle licence": "MIT",
    "go license": "BSD-3-Clause",
    "gpl2 w/ cpe": _GPL_WITH_CLASSPATH,
    "gplv2+ce": _GPL_WITH_CLASSPATH,
    "gnu general public license, version 2 (gpl2), with the classpath exception": _GPL_WITH_CLASSPATH,
    "the gnu general public license (gpl), version 2, with classpath exception": _GPL_WITH_CLASSPATH,
    "public domain, per creative commons cc0": "CC0-1.0",
}
# SPDX ids that are also companies with other licenses: "Intel License" is no evidence of the one called Intel.
_COMPANIES = ("Caldera", "Intel", "Nokia", "Pixar", "Xerox")
# The classifiers whose last part cannot be read like any other name.
_CLASSIFIERS = {
    "CC0 1.0 Universal (CC0 1.0) Public Domain Dedication": "CC0-1.0",
    "CEA CNRS Inria Logiciel Libre License, version 2.1 (CeCILL-2.1)": "CECILL-2.1",
    "CeCILL-B Free Software License Agreement (CECILL-B)": "CECILL-B",
    "CeCILL-C Free Software License Agreement (CECILL-C)": "CECILL-C",
    "CMU License (MIT-CMU)": "MIT-CMU",
    "Intel Open Source License": "Intel",
    "Nokia Open Source License": "Nokia",
    "Nokia Open Source License (NOKOS)": "Nokia",
    "Python License (CNRI Python License)": "CNRI-Python",
}


def as_expression(text: str) -> str:
    """A text without the wording around its names, in which each "and" or "or" that is left stands between two."""
    wrapped = re.fullmatch(_WRAPPED, text) if len(text) <= _LONGEST_NAME else None
    text = _with_plus(next(filter(None, wrapped.groups())) if wrapped else text)
    text = re.sub(_SECOND_VERSION, r"\1\2\1-\3", text)
    return re.sub(_NAME_WITH_OPERATOR, lambda name: name[0].replace(" ", "_"), text)


def _with_plus(text: str) -> str:
    """Each way to say "or later", as a plus sign."""
    return re.sub(r" ?(\()?>= ?(\d(?:\.\d)?)(?(1)\))$", r" \2+", re.sub(_OR_LATER, "+", text))


def named_license(text: str) -> str | None:
    """The term that a whole text names: an exact license, or a vague one."""
    if len(text) > _LONGEST_NAME:
        return None
    if known := _SPELLINGS.get(text.lower()) or license_at(text):
        return known
    text = _with_plus(text)
    if known := _look_up(text) or _around_abbreviation(text):
        return known
    # "Mozilla Public License 2.0 (MPL 2.0)": both halves must be known, and agree.
    if not (match := re.fullmatch(r"([^(<]+)[(<]([^()<>]+)[)>][ .]*", text)) or not (outer := _look_up(match[1])):
        return None
    if re.fullmatch(_SEE_FILE, match[2]):
        return outer
    inner = license_at(match[2]) or _look_up(match[2])
    if inner is None:
        return None
    if inner == outer or narrows(outer, inner):
        return outer
    return inner if narrows(inner, outer) else None


def leading_license(text: str) -> str | None:
    """The term that a text's first words name, as the title of a pasted license does. The rest may change it."""
    words = text[:_LONGEST_NAME].split()[:12]
    return next(filter(None, (_look_up(" ".join(words[:count])) for count in range(len(words), 0, -1))), None)


def classified_license(classifier: str) -> str | None:
    """The term that a Python `License ::` classifier names."""
    name = classifier.rpartition("::")[2].strip()
    return _CLASSIFIERS.get(name) or named_license(name)


def named_exception(text: str) -> str | None:
    """The SPDX exception that a text such as "the LLVM exceptions" names."""
    words = _reduce(text).replace("exceptions", "exception")
    if words in ("classpath exception", "classpath", "cpe"):
        return "Classpath-exception-2.0"
    known = _exceptions_by_words()
    return known.get(words) or known.get(words.removesuffix(" exception"))


@cache
def _exceptions_by_words() -> dict[str, str]:
    return {_reduce(name): name for name in exception_ids()}


def _around_abbreviation(text: str) -> str | None:
    """In "Eclipse Public License (EPL), Version 1.0", the name and its abbreviation must agree on the license."""
    if not (match := re.fullmatch(r"([^()]+)\(([A-Za-z -]+)\)([^()]*\d[^()]*)", text)):
        return None
    known = _look_up(f"{match[1]} {match[3]}")
    return known if known == _look_up(f"{match[2]} {match[3]}") else None


def _look_up(text: str) -> str | None:
    text = text.strip()
    if known := license_id(text):
        return known
    # Any other sign may carry a meaning: license-checker marks its guesses as "BSD*".
    if not re.fullmatch(r"""[A-Za-z0-9 .,_/'"()-]*(?:\+[A-Za-z .]*)?""", text):
        return None
    words = _reduce(text)
    padded = f" {words} "
    for phrase, short in _PHRASES.items():
        padded = padded.replace(f" {phrase} ", f" {short} ")
    if padded == " lgpl 2 " and "2.0" not in text and "+" not in text:
        return vague("LGPL-2")
    if padded == " bsd 2 " and re.search(r"(?i)2\.0|v", text):
        return vague("BSD")  # "BSD License 2.0" is a name of the 3-clause form, and is also written for the other
    known = _known_name(words) or _known_name(padded.strip())
    return or_later(known) if known and "+" in text else known


def _reduce(text: str) -> str:
    """`The GNU GPLv2.0 License` becomes `gpl 2`."""
    words = re.findall(r"\d+(?:\.\d+)*|[a-z]+?(?=v\d)|[^\W\d_]+", text.lower())
    return " ".join(re.sub(r"(?:\.0)+$", "", word) if "." in word else word for word in words if word not in _FILLER)


def _known_name(words: str) -> str | None:
    return _other_names().get(words) or _ids_by_words(words[:1]).get(words)


@cache
def _other_names() -> dict[str, str]:
    families = {_reduce(family): vague(family) for family in FAMILIES if family != "LGPL-2"}
    return families | {alias: name for name, aliases in _ALIASES.items() for alias in aliases}


@cache
def _ids_by_words(initial: str) -> dict[str, str]:
    """Reducing all 700 ids would take longer than judging a lockfile, so it is done a letter at a time."""
    ids = (name for name in license_ids() if name[0].lower() == initial)
    return {_reduce(name): name for name in ids if name not in _COMPANIES and not name.endswith("-or-later")}
