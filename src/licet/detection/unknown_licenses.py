"""Grants under a license that has a name, but none that is known: "ee/ is under the Acme Enterprise License"."""

from __future__ import annotations

import re
from functools import cache

from licet.detection.notices import without_names
from licet.detection.vocabulary import Phrases, one_of
from licet.detection.words import split_words
from licet.expressions.catalog import license_ids
from licet.model.tuples import NamedTuple

_UNDER = one_of(
    r"""
    under | subject to | (?:governed|covered|bound) by | pursuant to | in (?:accordance|compliance) with
    as permitted (?:in|by)
    """
)
_KIND = one_of(r"licen[sc]e(?: agreement)? | eula | agreement | contract | terms(?: of (?:service|use))?")
_NAME_WORD = r"(?!(?:and|or|of|in|to|is|as|that|which|with|for|under|\(?see) )[\w.+&'\u2019/()-]+"
# "under the terms of the Acme Enterprise License", "subject to a commercial license"
_GRANT = re.compile(
    rf"(?:\b{_UNDER}|^licen[sc]e:) (?:the (?:terms|conditions|provisions) (?:and conditions )?(?:of|in) )?"
    rf"(?:the |an? |our )?(?P<name>(?:{_NAME_WORD} ){{0,6}}?{_KIND})\b",
    re.IGNORECASE,
)
_CLOSED = Phrases(
    r"""
    enterprise | commercial | proprietary | eula | end[ -]user | subscription | business | premium | paid | pro
    source[ -]available | non-?commercial | evaluation | sustainable | fair | community | polyform | sdk | customer
    terms of service | non-?disclosure | confidential\w* | valid | elastic | restricted | limited | functional source
    non-?free
    """
)
# "It is also available under a commercial license" offers more, and "is not under" grants nothing.
_NO_GRANT = Phrases(
    r"""
    not(?! use) | never | previously | formerly | was | were | if | also | alternatively | either | dual\S*
    or(?= \w*$)
    contribut(?:ions?|ed|ors?) | instead
    """
)
# "... the Zq Dual License, which means the GPL or the CDDL"
_SPELLED_OUT = re.compile(r"(?i)\W*(?:which (?:means|is)|that is|i\.e)\b")
# Words that point at a license without naming it.
_POINTING = frozenset(
    split_words(
        """license licenses agreement terms the a an this that same following above below its their own respective such
        original different separate another other one more any each similar permissive open source free software liberal
        applicable appropriate corresponding included attached accompanying enclosed main project s standard public
        compatible style like copyright and conditions contributor osi approved new simple identical existing upstream
        root top level two three clause general specific individual third party said present current package"""
    )
)


class UnknownLicense(NamedTuple):
    """The name under which a sentence puts some of the work."""

    is_closed: bool  # the name itself says that the terms are not open: "Enterprise", "commercial"
    is_familiar: bool  # it is made of the words of SPDX ids, as "the OpenSSL license" is
    is_announced: bool  # the sentence says that the terms are at hand: "below", "see LICENSE"


def unknown_license_in(text: str) -> UnknownLicense | None:
    """Returns the unknown license that a sentence grants, or None if it names no license or only known ones."""
    for grant in _GRANT.finditer(text):
        name, before, after = grant["name"], text[: grant.start()], text[grant.end() :]
        is_closed = bool(_CLOSED.search(name))
        words = [word for word in split_words(name) if word not in _POINTING and not word.isdigit()]
        named = text[grant.start() : grant.end() + 20]
        is_known = not without_names(named).startswith(grant[0])
        if is_known or not (words or is_closed) or _NO_GRANT.search(before[-80:]):
            continue
        if not is_closed and (name.islower() or not re.search(r"(?i)licen[sc]e|of use", name)):
            continue
        names_a_file = re.search("LICEN[SC]E|COPYING", after) and not text.isupper()
        if not is_closed and (names_a_file or _SPELLED_OUT.match(after)):
            continue
        is_announced = re.search(r"(?i)\b(?:below|above|follow\w*|see|found|included|located)\b|:$", after)
        return UnknownLicense(is_closed, _id_words().issuperset(words), bool(is_announced))
    return None


@cache
def _id_words() -> frozenset[str]:
    """Returns the first word of each SPDX id."""
    return frozenset(re.split(r"[-.]", spdx_id.lower())[0] for spdx_id in license_ids())
