"""Telling a legal document from other prose by its words, where no single sentence of it has to restrict."""

from __future__ import annotations

from licet.detection.vocabulary import Phrases

_LEAST_LEGAL_WORDS = 2
_LEAST_CONTRACT_WORDS = 4
_STEM = 8  # letters by which two forms of a word count as one

# Words of any license, be it a permissive one.
_LEGAL_WORDS = Phrases(
    r"""
    warrant(?:y|ies) | liab(?:le|ility) | hereby | copyright notice | merchantability | indemnif\w+ | royalt\w+
    licen[sc]e[de]s? | licensor | redistribut\w+ | intellectual property | terms and conditions | you may not
    """
)
# Words of a contract, which a note or a short permissive license has few of. The last are German, French and Spanish.
_CONTRACT_WORDS = Phrases(
    r"""
    (?:this|licen[sc]e|legal|binding|written) agreement | these terms | terms of (?:service|use) | terms and conditions
    licensees? | licensors? | you (?:\w+ )?(?:agree|accept|acknowledge|represent)\w* | bound by | legal entity
    here(?:under|in|of|to) | pursuant to | affiliates? | shall mean | definitions(?=[.:]) | govern(?:s|ing law)
    intellectual property | the parties | non-?exclusive | patent (?:claims?|rights?|licen[sc]es?) | your use of
    effective date | in consideration of | applicable laws? | sub-?licen[sc]\w+ | end[ -]user licen[sc]e
    lizenz(?:geber|nehmer|vertrag|bedingungen)\w* | haftung | urheberrecht\w* | contrat | titulaire | licencia\w+
    """
)


def is_legal_text(text: str) -> bool:
    """Returns whether a text has the wording of a license."""
    return _distinct(_LEGAL_WORDS, text) >= _LEAST_LEGAL_WORDS


def is_contract(text: str) -> bool:
    """Returns whether a text has the wording of an agreement between parties."""
    return _distinct(_CONTRACT_WORDS, text) >= _LEAST_CONTRACT_WORDS


def _distinct(words: Phrases, text: str) -> int:
    return len({found[0].lower()[:_STEM] for found in words.finditer(text)})
