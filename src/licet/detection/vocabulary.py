"""The words that licenses and the notes around them are made of."""

from __future__ import annotations

import re

from licet.detection.cues import AnyOf
from licet.detection.words import split_words


def _words(text: str) -> frozenset[str]:
    return frozenset(split_words(text))


def phrases(text: str) -> re.Pattern[str]:
    """Returns a pattern for any of some whole phrases, in any case. See `one_of` for how they are written."""
    return re.compile(rf"\b{one_of(text)}\b", re.IGNORECASE)


class Phrases(AnyOf):
    """The same as `phrases` for a long list, which is slow to compile and to search as one pattern."""

    def __init__(self, text: str) -> None:
        super().__init__(_options_in(text), edge=r"\b")


def one_of(text: str) -> str:
    """Joins regular expressions, parted by ` | ` or a line break, into a group.

    A line that opens with `#` is a comment, and one that ends with a backslash goes on in the next.
    """
    return f"(?:{'|'.join(_options_in(text))})"


def _options_in(text: str) -> list[str]:
    lines = [line.strip() for line in re.sub(r"\\\n\s*", "", text).splitlines()]
    return [option for line in lines if line and not line.startswith("#") for option in line.split(" | ")]


FUNCTION_WORDS = _words(
    """a an the this that of to in on at by from with as and or nor its it their his her they them our my is be been
    being has have which who s such any all each other also hereby herein hereof thereof above below following further
    shall must will do does so both either ii iii iv vi vii viii ix"""
)
# What a license is about, and who gives it. Projects put their own words and names in these places.
WORK = _words(
    """software program programs library libraries code source sources work works material materials file files
    package module product products project documentation document documents data font fonts specification content
    binary form forms associated accompanying framework application tool plugin crate manual script"""
)
PARTIES = _words(
    """author authors holder holders owner owners contributor contributors copyright copyrights licensor organization
    name names regents university inc ltd llc corp corporation co company foundation developer developers team
    affiliates maintainers institute employers"""
)
# Headings, and words that licenses of one kind swap for each other.
_WORDING = _words(
    """license licenses notice notices permission permissions condition conditions terms disclaimer disclaimers list
    section appendix exhibit preamble article paragraph version copy portion portions substantial rights reserved
    granted provided included appear appears met retain reproduce contain text http https www org com html txt
    year yyyy date fullname lesser next end"""
)
NEUTRAL = FUNCTION_WORDS | WORK | PARTIES | _WORDING
DISCLAIMER = _words(
    """warranty warranties warrant guarantee guarantees express expressed expressly implied statutory including
    include but not no never limited limitation merchantability fitness fit for particular purpose noninfringement non
    infringement infringing title disclaim disclaims disclaimed excluded event liable liability responsible
    responsibility direct indirect incidental special exemplary consequential punitive damage damages claim claims
    loss losses lost profits revenue procurement substitute goods services use using used business interruption
    however caused theory whether contract strict tort tortious negligence otherwise arising resulting result way out
    even if advised possibility kind without action connection dealings performance regard respect whatsoever basis
    representation representations make makes made suitability about risk own your you entire quality extent permitted
    applicable law under circumstances held party anyone distributed hope useful inability obligation provide support
    maintenance updates enhancements modifications accuracy absolutely comes there assumes regardless suffered
    completeness usefulness apparatus process disclosed represents infringe"""
)
# The stuff of titles, and of sentences that only say which license covers what and where it is to be found.
SIGNPOSTS = _words(
    """licensed licensing released distributed available published covered governed under see for more details
    information full complete please refer found can find read here follows applies apply part parts open free
    third party contact visit home homepage page website site url email web root directory top level tree repository
    distribution obtain original used use uses listed described respective own individual contributions history
    revision exact main summary overview legal credits acknowledgments attribution dual same standard general public
    gnu begin block start note additional subject different various several two three component components
    dependencies bundled external externally maintained header headers upstream format comment contents about
    trademark trademarks registered present others et al option choice choose may you your redistribute modify
    redistributed modified freely osi approved certified recommend differ located location according we
    permissive liberal reproduced attached provides unmodified verbatim like want wish prefer whichever best better
    fits suits requirements received along write if when where whose questions inquiries official online
    subdirectory subdirectories folder folders named called entitled regarding ownership dedicated waived via
    set forth some certain remainder rest default case designated specifies another throughout compatible texts
    noted exceptions therefore thus means made directories packages modules agreement redistributing using
    distribute conjunction but within sample example examples defined entire whole well there style"""
)
HARMLESS = NEUTRAL | SIGNPOSTS
# Words that grant, withhold or oblige. Adding one to a license, or taking one out, changes it.
OPERATIVE_WORDS = _words(
    """not no non never neither none cannot only solely except unless without may free irrevocable perpetual
    worldwide royalty exclusive use modify merge publish distribute redistribute sell commercial"""
)

# Words that withhold or oblige wherever they are put into a license's text.
LIMITING_WORDS = Phrases(
    r"""
    non-? ?commercial\w* | commercial\w* | prohibit\w* | forbid\w* | disallow\w* | resale | evil | indemnif\w+
    (?:personal|academic|research|educational|evaluation|internal|private|peaceful) (?:use|purposes?)
    (?:use|purposes?|evaluation|research) only | not (?:be )?(?:used?|sold|sell|permitted|allowed|granted)
    (?:in|for|by) (?:\w+ ){0,3}(?:military|weapons?|nuclear|surveillance)
    """
)
# Words of duty, denial, price and time. Text that has none of them adds no terms to a standard notice.
TERM_WORDS = Phrases(
    r"""
    must | shall | cannot | solely | provided that | (?:as|so) long as | on condition | agrees? | obliged | mandatory
    (?:is|are) (?:required|expected) to | (?:is|are) to be | ha(?:ve|s) to | contingent | conditional
    owes? | pay\w* | paid | fees? | royalt\w+ | purchase\w* | buy | subscription | revenue | donat\w+
    expir\w+ | laps\w+ | terminat\w+ | revo[ck]\w+ | void | restrict(?:s|ed)? | exclusive\w* | limited to
    banned | barred | denied | withh[eo]ld | commercial\w* | consent | approval | compet\w+ | reserves | proprietary
    confidential | companies | businesses
    not | \w+n['\u2019]t | no | none | never | nobody | only | unless | except | until | exclud\w+ | requires? | needs?
    """
)

# What the patterns in `restrictions` and `harmless` are built from.

# The things that a license lets people do, and the same in the passive.
ACT = one_of(
    r"""
    use | utili[sz]e | copy | reproduce | duplicate | modify | alter | adapt | (?:re-?)?distribute | (?:re-?)?sell
    rent
    lease | lend | sub-?licen[sc]e | transfer | disclose | (?:re)?publish | offer | host | deploy | run | install
    reverse[ -](?:engineer|compile|assemble) | decompile | disassemble | charge | incorporate | exploit | train | share
    commerciali[sz]e | moneti[sz]e | make (?:\w+ ){0,3}available | (?:create|make|prepare) derivative | exercise | ship
    """
)
ACTED = one_of(
    r"""
    used | utili[sz]ed | copied | reproduced | duplicated | modified | adapted | (?:re-?)?distributed | (?:re-?)?sold
    rented | leased | sub-?licen[sc]ed | transferred | disclosed | (?:re)?published | offered | hosted | deployed | run
    installed | reverse[ -]engineered | decompiled | charged | incorporated | exploited | shared | exercised | shipped
    made available | granted | licen[sc]ed
    """
)
# The licensed work, as terms speak of it.
THE_WORK = one_of(
    r"""
    (?:this|the|these) (?:licensed )?(?:software|programs?|works?|products?|materials?|source code|fonts?|sdk)
    (?:this|these) (?:code|library|package|project|files?|documentation|document|specification|data)
    """
)
