"""The words by which a difference from a license is told to be harmless.

The lists of harmless words do the main work: in a license, what they do not cover is reported. The patterns for
terms overrule them, and serve where text is mostly about other things, as in source code.
"""

from __future__ import annotations

import re

from licet.detection.words import split_words


def _words(text: str) -> frozenset[str]:
    return frozenset(split_words(text))


def phrases(text: str) -> re.Pattern[str]:
    """Any of some whole phrases, in any case. They are regular expressions, parted by ` | ` or a line break."""
    return re.compile(r"\b(?:{})\b".format("|".join(re.split(r" \| |\s*\n\s*", text.strip()))), re.IGNORECASE)


FUNCTION_WORDS = _words(
    """a an the this that of to in on at by from with as and or nor its it their his her they them our my is be been
    being has have which who s such any all each other also hereby herein hereof thereof above below following further
    shall must will do does so both either ii iii iv vi vii viii ix"""
)
# What a license is about, and who gives it. Projects put their own words and names in these places.
WORK = _words(
    """software program programs library libraries code source sources work works material materials file files
    package module product products project documentation document documents data font fonts specification content
    binary form forms associated accompanying framework application tool plugin crate"""
)
PARTIES = _words(
    """author authors holder holders owner owners contributor contributors copyright copyrights licensor organization
    name names regents university inc ltd llc corp corporation co company foundation developer developers team
    affiliates maintainers institute"""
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
    maintenance updates enhancements modifications accuracy absolutely comes there assumes regardless suffered"""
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

# Wording that is a term wherever it stands.
RESTRICTION = phrases(
    r"""
    non-? ?commercial\w* | commercial(?:ly)? (?:use|usage|purposes?|licen\w+|products?|applications?|exploit\w+|gain)
    (?:not|non)[ -](?:for[ -])?(?:profit(?! (?:org|corp|found))|resale|sale|production|redistribution)
    prohibit\w* | forbid\w* | disallow\w*
    (?:may|must|shall|can|will|do) ?(?:not|never) (?:\w+ ){0,2}(?:used?|sold|(?:re)?sell|\w*distribut\w+|granted)
    (?:may|must|shall|can|do) ?(?:not|never) (?:\w+ ){0,2}(?:copy|copied|modif(?:y|ied)) (?:or|and|this|the software)
    not (?:permitted|allowed|licen[sc]ed(?! under)|granted|authori[sz]ed)
    (?:may|can|shall|must) only be (?:used|\w*distributed)
    (?:personal|academic|research|educational|evaluation|internal|private|peaceful) (?:use|purposes?)
    (?:use|purposes?|evaluation|research) only | military | weapons? | nuclear | surveillance | evil | indemnif\w+
    proprietary and confidential | confidential and proprietary | trade secrets? | end[ -]user licen[sc]e
    (?:additional|further|extra|supplementa\w+) (?:terms?|conditions?|restrictions?|clauses?)
    """
)
# The grammar of terms: duty, price and time.
OBLIGATION = phrases(
    r"""
    must | shall | cannot | solely | provided that | (?:as|so) long as | on condition | agrees? | obliged | mandatory
    (?:is|are) (?:required|expected) to | (?:is|are) to be | ha(?:ve|s) to | contingent | conditional
    owes? | pay\w* | paid | fees? | royalt\w+ | purchase\w* | buy | subscription | revenue | donat\w+
    expir\w+ | laps\w+ | terminat\w+ | revo[ck]\w+ | void | restrict(?:s|ed)? | exclusive\w* | limited to
    banned | barred | denied | withh[eo]ld | commercial\w* | consent | approval | compet\w+ | reserves | proprietary
    confidential | companies | businesses
    """
)
# Denial and condition, which descriptions use as well. They make a term where they bear on what may be done.
LIMITATION = phrases(
    r"""
    not | \w+n['\u2019]t | no | none | never | nobody | only | unless | except | until | exclud\w+ | requires? | needs?
    """
)
RIGHTS = phrases(
    r"""
    (?<!was )(?<!were )(?<!is )us(?:e|ed|ing|age) | sell\w* | sold | (?:re)?distribut(?:e|ing) | redistribution | modify
    deploy\w* | (?<!all )rights? | permission | permitted | allowed | grant\w* | (?:this|the|above) licen[sc]e
    """
)
# A sentence that turns to those who use the work.
READER = phrases("you | your | should | anyone | anybody | whoever | everyone | users | licensees? | customers")
LEGAL_SUBJECT = phrases(
    r"""
    licen[sc]\w* | (?<!all )rights | permission | granted | royalt\w+ | commercial\w* | this software
    (?:us(?:e|es|ing)(?: of)?|sell\w*|ship\w*|\w*distribut\w+) (?:this (?:code|program|library|work)|the software)
    """
)
# Set phrases that have the grammar of terms and add none.
SET_PHRASES = phrases(
    r"""
    (?:unless|except) (?:\w+ ){0,4}?(?:otherwise|noted|stated|documented|indicated|specified|listed)
    (?:you )?(?:may )?not use (?:\S+ ){1,4}except in compliance | used with permission | do not edit
    provided that this notice is retained in full | for written permission
    may not be copied, modified, or distributed except according to those terms
    without any additional terms or conditions | shall be (?:dual[ -])?licen[sc]ed | and/or additional terms
    not limited to | if not | (?:was|is) not distributed with | (?:did|do|have) not (?:receive|accompany)\w*
    unless required by applicable law | (?:v?\d[\d.]*|licen[sc]e)[ -]only | only version | no (?:invariant|front|back)
    (?:commercial|private) (?:and|or) non-?commercial | non-?commercial (?:and|or) commercial | no warrant\w+
    (?:personal|academic|private|research),? (?:and|or) commercial (?:use|purposes?) | royalty[ -]free
    (?:open[ -]source|free|personal) (?:and|or) (?:commercial|proprietary)
    (?:permitting|including) (?:free )?commercial
    views and conclusions contained in .{60,150}? official policies, either expressed or implied
    """
)
# A sentence that tells where the work came from or what is in it.
PROVENANCE = phrases(
    r"""
    (?:based|builds?|built) (?:\w+ )?(?:on|upon) | derivative (?:work )?of | (?:fork|port|porting|version|part) of
    (?:written|created|developed|maintained|contributed|authored|designed|made|modified|packaged) (?:\w+ ){0,3}by
    (?:added|owned|held|operated|copyrighted|sponsored|funded|advice|inspired|donated) by | originally | thanks
    (?:taken|adapted|copied|borrowed|extracted|obtained|downloaded|generated|comes?|ported|forked) (?:\w+ )?from
    derived(?! works?) | (?:was|were|ha(?:s|ve) been) (?:\w+ )?(?:modified|used|written|made|created|done|released)
    ^(?:this|the|it) (?:(?!that|which)\S+ ){0,3}(?:contains?|includes?|consists|incorporates|bundles|vendors|embeds)
    ^portions | trademarks? of | (?:their|its) own licen\w+ | respective | located in
    following (?:\w+ )?(?:dependencies|libraries|components|files|people|packages)
    (?:list of|all) (?:contributors|authors)
    """
)
# What makes such a sentence a rule for the future instead: "any work based on this one ...".
GENERALITY = phrases(
    r"^(?:any|all|each|every) (?!rights|files|other) | will | if | may(?! (?:differ|be found|contain|include))"
)
