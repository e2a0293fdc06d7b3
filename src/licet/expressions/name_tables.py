"""The names of licenses that differ from their SPDX ids. `spellings` and `names` look them up.

`SHORT_FORMS` and `ALIASES` are written in key words: lower case, without signs, filler words or a final `.0`.
"""

from licet.expressions.families import PUBLIC_DOMAIN

# Words that say nothing about which license is meant.
FILLER_WORDS = {
    "the", "of", "under", "version", "vesion", "verison", "ver", "v", "gnu", "only",
    "license", "licence", "licenses", "licences", "licensed", "licenced",
    "lisence", "lisense", "liscense", "liscence", "lincense", "licens", "licene", "lic", "lizenz",
}  # fmt: skip
# Words that people add to the name of a well-known license: "MIT Open Source License".
ADDED_WORDS = {"software", "public", "opensource", "agreement"}
# Words that many of SPDX's full names have, and that a name may leave out.
GENERIC_WORDS = {*ADDED_WORDS, "variant", "generic", "unported", "international", "universal"}
# The starts of the ids whose names no vendor uses for terms of its own.
WELL_KNOWN = (
    "AFL-", "AGPL-", "Apache-", "Artistic-", "BSD-", "BSL-", "CC-", "CC0-", "CDDL-", "CECILL-", "CPL-", "ECL-", "EPL-",
    "EUPL-", "GFDL-", "GPL-", "ISC", "LGPL-", "LPPL-", "MIT", "MPL-", "MS-", "MulanPSL-", "NCSA", "OFL-", "OSL-",
    "PostgreSQL", "PSF-", "Python-", "Sleepycat", "W3C", "WTFPL", "X11", "Zlib", "ZPL-",
)  # fmt: skip
# The words that tell the forms of the BSD license apart. All of those in one name must agree.
BSD_WORDS = {
    **dict.fromkeys(("0", "zero"), "0BSD"),
    **dict.fromkeys(("2", "two", "simplified"), "BSD-2-Clause"),
    **dict.fromkeys(("3", "three", "new", "revised", "modified"), "BSD-3-Clause"),
    **dict.fromkeys(("4", "four", "original", "old"), "BSD-4-Clause"),
}

# Spelled-out names, and the short form that SPDX uses for each. Longer phrases come before their parts.
SHORT_FORMS = {
    "affero general public": "agpl",
    "affero gpl": "agpl",
    "affero public": "agpl",
    "affero": "agpl",
    "general lesser public": "lgpl",
    "library or lesser general public": "lgpl",
    "lesser library general public": "lgpl",
    "lesser general public": "lgpl",
    "library general public": "lgpl",
    "lesser public": "lgpl",
    "lesser gpl": "lgpl",
    "library gpl": "lgpl",
    "library public": "lgpl",
    "nethack general public": "ngpl",
    "general public": "gpl",
    "open ldap": "openldap",
    "openldap public": "oldap",
    "openldap": "oldap",
    "free documentation": "gfdl",
    "fdl": "gfdl",
    "academic free": "afl",
    "apache software foundation": "apache",
    "apache software": "apache",
    "apache public": "apache",
    "apple public source": "apsl",
    "blue oak model": "blueoak",
    "blue oak": "blueoak",
    "business source": "busl",
    "common development and distribution": "cddl",
    "common development distribution": "cddl",
    "common public attribution": "cpal",
    "common public": "cpl",
    "eclipse distribution": "edl",
    "eclipse public": "epl",
    "educational community": "ecl",
    "eiffel forum": "efl",
    "european union public": "eupl",
    "eu public": "eupl",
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
    "no derivative works": "nd",
    "no derivatives": "nd",
    "no derivs": "nd",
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
    "berkeley software distribution": "bsd",
    "massachusetts institute technology": "mit",
    "internet systems consortium": "isc",
    "internet software consortium": "isc",
    "open source": "opensource",
    "acknowledgement": "acknowledgment",
    # The dates in the titles of the Apache, Boost, GNU and SIL licenses.
    "2 january 2004": "2",
    "1 august 17 th 2003": "1",
    "1.1 26 february 2007": "1.1",
    "2 june 1991": "2",
    "2.1 february 1999": "2.1",
    "3 29 june 2007": "3",
    "3 19 november 2007": "3",
}

# Other names of each license, in the words that are left once the short forms are put in.
ALIASES = {
    "0BSD": ("free public 1",),
    "AAL": ("attribution assurance",),
    "Aladdin": ("aladdin free public", "afpl"),
    "Apache-2.0": ("asl 2", "asf 2", "al 2", "apache asl 2", "apache foundation 2"),
    "Apache-1.1": ("asl 1.1",),
    "Artistic-2.0": ("perl artistic 2",),
    "Beerware": ("beer ware", "beer ware revision 42"),
    "BlueOak-1.0.0": ("blueoak",),
    "BSD-2-Clause": ("bsd 2 clause simplified or freebsd",),
    "BSD-3-Clause": ("edl", "edl 1", "new bsd"),
    "BSD-3-Clause-Clear": ("clear bsd", "bsd clear"),
    "BSD-4-Clause": ("bsd with advertising",),
    "BSL-1.0": ("boost", "boost 1", "boost software", "boost software 1"),
    "CPAL-1.0": ("cpal",),
    "CPL-1.0": ("cpl",),
    "Elastic-2.0": ("el 2",),
    "EPL-2.0": ("eclipse 2",),
    "ErlPL-1.1": ("erlang public",),
    "FTL": ("freetype",),
    # Debian's short names.
    "GFDL-1.1-no-invariants-only": ("gfdl niv 1.1",),
    "GFDL-1.2-no-invariants-only": ("gfdl niv 1.2",),
    "GFDL-1.3-no-invariants-only": ("gfdl niv 1.3",),
    "HPND": ("historical permission notice and disclaimer",),
    "IPL-1.0": ("ipl",),
    "ISC": ("iscl",),
    "MIT": ("expat", "mit expat", "expat mit", "mit x 11", "x 11 mit", "mit x", "mit x consortium", "mitlicense"),
    "MIT-0": ("mit no attribution",),
    "MPL-1.0": ("mozilla 1",),
    "MPL-1.1": ("mozilla 1.1",),
    "MPL-2.0": ("mozilla 2", "mozilla mpl 2"),
    "NASA-1.3": ("nosa 1.3",),
    "NCSA": ("uiuc", "uoi ncsa", "illinois ncsa"),
    "ODbL-1.0": ("odbl", "open database", "open database 1"),
    "OFL-1.1": ("sil 1.1",),
    "OGL-UK-3.0": ("uk open government 3", "ogl 3"),
    "OGTSL": ("open group test suite",),
    "PDDL-1.0": ("pddl",),
    "PSF-2.0": ("psf", "psfl", "psfl 2"),
    "QPL-1.0": ("qt public", "q public", "qpl"),
    "RSCPL": ("ricoh source code public",),
    "Ruby": ("ruby s",),
    "SISSL": ("sun industry standards source",),
    "SPL-1.0": ("sun public",),
    "SSPL-1.0": ("sspl",),
    "Unlicense": ("unlicence",),
    "UPL-1.0": ("upl",),
    "VSL-1.0": ("vovida software 1",),
    "WTFPL": (
        "wtfpl 2",
        "wtf public",
        "do what fuck you want to",
        "do what fuck you want to 2",
        "do what fuck you want",
    ),
    "Xnet": ("x net",),
    "Zlib": ("zlib libpng", "libpng zlib"),
    PUBLIC_DOMAIN: ("public domain", "publicdomain"),
}

# Names of exceptions that leave out the version, where there is only one.
EXCEPTION_ALIASES = {
    "classpath": "Classpath-exception-2.0",
    "class path": "Classpath-exception-2.0",
    "cpe": "Classpath-exception-2.0",
    "font": "Font-exception-2.0",
    "gcc runtime library": "GCC-exception-3.1",
    "universal foss": "Universal-FOSS-exception-1.0",
    "wxwindows": "WxWindows-exception-3.1",
}

# Names in widely used POMs that count only as they are spelled: their bare words would mean something else.
EXACT_SPELLINGS = {
    "bouncy castle licence": "MIT",
    "bouncy castle license": "MIT",
    "go license": "BSD-3-Clause",
    "the go license": "BSD-3-Clause",
    "gpl2 w/ cpe": "GPL-2.0-only WITH Classpath-exception-2.0",
    "gplv2+ce": "GPL-2.0-only WITH Classpath-exception-2.0",
}

# SPDX ids that are also companies with other licenses: "Intel License" is no evidence of the one called Intel.
COMPANIES = ("Caldera", "Informatica", "Intel", "Nokia", "Pixar", "Xerox")

# The classifiers whose last part cannot be read like any other name.
CLASSIFIERS = {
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
