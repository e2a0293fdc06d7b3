"""The words by which a difference from a license is told to be harmless.

The lists of harmless words do the main work: in a license, what they do not cover is reported. The two patterns
for terms only overrule them, and serve where text is mostly about other things, as in source code.
"""

from __future__ import annotations

import re

from licet.detection.words import split_words


def _words(text: str) -> frozenset[str]:
    return frozenset(split_words(text))


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{text})\b", re.IGNORECASE | re.VERBOSE)


FUNCTION_WORDS = _words(
    """a an the this that of to in on at by from with as and or nor its it their his her they them our my is be been
    being has have which who s such any all each other also hereby herein hereof thereof above below following further
    shall must will do does so both either ii iii iv vi vii viii ix"""
)
# What a license is about, and who gives it. Projects put their own words and names in these places.
WORK = _words(
    """software program programs library libraries code source sources work works material materials file files
    package module product products project documentation document documents data font fonts specification content
    binary form forms associated accompanying"""
)
PARTIES = _words(
    """author authors holder holders owner owners contributor contributors copyright copyrights licensor organization
    name names regents university inc ltd llc corp corporation co company foundation developer developers team
    affiliates maintainers institute"""
)
# Headings, and words that licenses of one kind swap for each other.
WORDING = _words(
    """license licenses notice notices permission permissions condition conditions terms disclaimer disclaimers list
    section appendix exhibit preamble article paragraph version copy portion portions substantial rights reserved
    granted provided included appear appears met retain reproduce contain text http https www org com html txt
    year yyyy date fullname lesser next end"""
)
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
    maintenance updates enhancements modifications accuracy absolutely comes there assumes regardless suffered"""
)
# The stuff of titles, and of sentences that only say where the license or the work is to be found.
SIGNPOSTS = _words(
    """licensed licensing released distributed available published covered governed under see for more details
    information full complete please refer found can find read here follows applies apply part parts open free
    third party contact visit home homepage page website site url email web root directory top level tree repository
    distribution obtain original used use uses listed described respective own individual contributions history
    revision exact main summary overview legal credits acknowledgments attribution dual same standard general public
    gnu begin block start note additional subject different various several two three component components
    dependencies bundled external externally maintained header headers upstream format comment contents about
    trademark trademarks registered present others et al option choice choose may you your redistribute modify
    redistributed modified freely osi approved certified recommend differ located location according
    permissive liberal reproduced attached provides unmodified verbatim like want wish prefer whichever best better
    fits suits requirements received along write if when where whose questions inquiries official online
    subdirectory subdirectories folder folders named called entitled regarding ownership dedicated waived via"""
)

# Words that grant, withhold or oblige. Adding one to a license, or taking one out, changes it.
OPERATIVE_WORDS = _words(
    """not no non never neither none cannot only solely except unless without may free irrevocable perpetual
    worldwide royalty exclusive use modify merge publish distribute redistribute sell commercial"""
)

# Wording that is a term wherever it stands.
RESTRICTION = _pattern(
    r"""non-?\ ?commercial\w* | commercial(?:ly)?\ (?:use|usage|purposes?|licen\w+|products?|applications?|exploit\w+|gain)
    | (?:not|non)[\ -](?:for[\ -])?(?:profit|resale|sale|production|redistribution) | prohibit\w* | forbid\w* | disallow\w*
    | (?:may|must|shall|can|will|do)\ ?(?:not|never)\ (?:\w+\ ){0,2}(?:used?|sold|sell|resell|copy|copied|modif\w+|(?:re)?distribut\w+|granted)
    | not\ (?:permitted|allowed|licen[sc]ed|granted|authori[sz]ed) | (?:may|can|shall|must)\ only\ be\ (?:used|\w*distributed)
    | (?:personal|academic|research|educational|evaluation|internal|private|peaceful)\ (?:use|purposes?)
    | (?:use|purposes?|evaluation|research)\ only | military | weapons? | nuclear | surveillance | evil | indemnif\w+
    | proprietary\ and\ confidential | confidential\ and\ proprietary | trade\ secrets?
    | (?:additional|further|extra|supplementa\w+)\ (?:terms?|conditions?|restrictions?|clauses?) | end[\ -]user\ licen[sc]e"""
)
# The grammar of terms: obligation, denial, condition, price and time.
OBLIGATION = _pattern(
    r"""must | shall | cannot | not | \w+n['’]t | no | none | never | nobody | only | solely | unless | except | provided\ that
    | as\ long\ as | so\ long\ as | on\ condition | requires? | required\ to | needs? | ha(?:ve|s)\ to | agrees? | obliged
    | owes? | pay\w* | paid | fees? | royalt\w+ | purchase\w* | buy | subscription | revenue | expir\w+ | laps\w+ | until
    | terminat\w+ | revo[ck]\w+ | void | restrict\w* | exclu[ds]\w+ | limited\ to | banned | barred | denied | withh[eo]ld
    | commercial\w* | consent | approval | compet\w+ | reserves? | proprietary | confidential | companies | businesses"""
)
# A sentence that turns to those who use the work.
READER = _pattern(r"you | your | should | anyone | anybody | whoever | everyone | users | licensees? | customers | who")
LEGAL_SUBJECT = _pattern(
    r"""licen[sc]\w* | rights | permissions? | grant\w* | royalt\w+ | commercial\w* | (?:this|the)\ software
    | (?:us(?:e|es|ing)(?:\ of)?|sell\w*|ship\w*|\w*distribut\w+)\ this\ (?:code|program|library|package|work|project)"""
)
# Set phrases that have the grammar of terms and add none.
SET_PHRASES = _pattern(
    r"""(?:unless|except)\ (?:as\ |where\ |when\ |if\ )?(?:\w+\ ){0,3}?(?:otherwise|noted|stated|documented|indicated|specified)
    | (?:may\ )?not\ use\ (?:\S+\ ){1,4}except\ in\ compliance
    | may\ not\ be\ copied,\ modified,\ or\ distributed\ except\ according\ to\ those\ terms
    | without\ any\ additional\ terms\ or\ conditions | shall\ be\ (?:dual[\ -])?licen[sc]ed
    | not\ limited\ to | if\ not | (?:was|is)\ not\ distributed\ with | (?:did|do|have)\ not\ (?:receive|accompany)\w*
    | unless\ required\ by\ applicable\ law | (?:v?\d[\d.]*|licen[sc]e)[\ -]only | only\ version | no\ (?:invariant|front|back)
    | (?:commercial|private)\ (?:and|or)\ non-?commercial | non-?commercial\ (?:and|or)\ commercial | no\ warrant\w+"""
)
# A sentence that tells where the work came from or what is in it.
PROVENANCE = _pattern(
    r"""(?:based|builds?|built)\ (?:\w+\ )?(?:on|upon) | deriv\w+ | fork\w* | port(?:ed|ing)? | originally | inspired | thanks
    | (?:written|created|developed|maintained|contributed|authored|designed|made|modified|packaged|owned|held)\ (?:\w+\ ){0,3}by
    | (?:taken|adapted|copied|borrowed|extracted|obtained|downloaded|generated|comes?)\ (?:\w+\ )?from
    | contains? | includes? | consists? | incorporates? | bundles? | vendor(?:s|ed) | part\ of | portions? | contributions?
    | copyright(?:ed|s)? | trademarks? | (?:their|its)\ own\ licen\w+ | respective"""
)
