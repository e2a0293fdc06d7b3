"""The one expression that several license files of a folder amount to."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Mapping, Sequence

from licet.detection.combining import ADDITIONS, base_of, doubts, expression_of, split_additions
from licet.detection.filenames import LICENSE_NAMES, is_commentary, is_license_file
from licet.detection.matches import Findings, Match
from licet.expressions import NOASSERTION, Node, all_of, any_of, render, terms
from licet.model.licenses import Evidence, TextMatch


def expression_of_files(found: Mapping[str, Findings]) -> Node | None:
    """All of the files apply, unless their names or their words offer a choice."""
    found = without_companion_gpl(found)
    is_stated = any(findings.expression for path, findings in found.items() if not is_commentary(path))
    matches: list[Match] = []
    clues: list[Match] = []
    for path, findings in found.items():
        # A NOTICE lists what the work builds on or can be used with. Beside a license file, only its riders count.
        is_aside = is_stated and is_commentary(path)
        matches += [m._replace(path=path) for m in findings.matches if not is_aside or m.expression in ADDITIONS]
        matches += [clue._replace(path=path) for clue in findings.clues if clue.matcher == "choice" and not is_aside]
        clues += [clue for clue in findings.clues if not is_aside or clue.matcher == "terms"]
    tree = expression_of(matches, _choice_by_names(found))
    parts = [*([tree] if tree else []), *doubts(clues, tree), *unknown_tags(clues)]
    return all_of(parts) if parts else None


def unknown_tags(clues: Sequence[Match]) -> list[Node]:
    """A tag with an unknown id concludes nothing, but a package that carries one is not to pass on its other files."""
    return [NOASSERTION for clue in clues if clue.rule == "tag:unknown-id"]


def evidence_of(found: Mapping[str, Findings], hashes: Mapping[str, str]) -> tuple[TextMatch, ...]:
    return tuple(
        TextMatch(
            path,
            hashes[path],
            render(match.expression or NOASSERTION),
            Evidence(match.score, match.start, match.end - match.start),
            match.start_line,
        )
        for path, findings in found.items()
        for match in _telling(findings)
    )


def _telling(findings: Findings) -> list[Match]:
    doubtful = [clue for clue in findings.clues if clue.rule in ("terms", "notice:vague", "tag:unknown-id")]
    return [match for match in findings.matches if match.expression and match.path is None] + doubtful


def without_companion_gpl(found: Mapping[str, Findings]) -> Mapping[str, Findings]:
    """The LGPL is a set of permissions on top of the GPL, whose text is shipped beside it as COPYING."""
    texts = {path: lone_text(findings) for path, findings in found.items()}
    has_lesser = any(text.startswith("LGPL") and re.search(r"(?i)lesser|\.lib$", path) for path, text in texts.items())
    stated = {base_of(term) for findings in found.values() for term in terms(findings.expression or "")}
    named = {base_of(term) for each in found.values() for term in _named_in_words(each)}
    companions = set()
    if has_lesser:
        companions = {"GPL-2.0", "GPL-3.0"}
    elif "LGPL-3.0" in stated and "GPL-3.0" not in named:
        companions = {"GPL-3.0"}
    return {path: findings for path, findings in found.items() if texts[path] not in companions}


def _named_in_words(findings: Findings) -> list[str]:
    """Returns the licenses that a file grants by a notice or a tag."""
    notices = [match for match in findings.matches if match.matcher in ("notice", "tag")]
    return [term for match in notices for term in terms(match.expression or "")]


def lone_text(findings: Findings) -> str:
    """The license of a file that holds its text and nothing else."""
    stated = [match for match in findings.matches if match.expression]
    return base_of(str(stated[0].expression)) if len(stated) == 1 and stated[0].matcher == "text" else ""


def _choice_by_names(found: Mapping[str, Findings]) -> list[Node]:
    """LICENSE-MIT beside LICENSE-APACHE. A folder of texts, as REUSE's LICENSES, offers no choice.

    Neither do such files beside a plain LICENSE with the text of yet another license. They are for what that bundles.
    """
    folders: dict[str, list[Node]] = {}
    plain: dict[str, str] = {}
    for path, findings in found.items():
        folder, name = posixpath.split(path)
        license = split_additions(findings.expression)[0] if findings.expression else None
        if isinstance(license, str) and is_license_file(name) and is_named_after(name, license):
            folders.setdefault(folder, []).append(license)
        elif name.upper().removesuffix(".TXT").removesuffix(".MD") in LICENSE_NAMES and lone_text(findings):
            plain[folder] = str(license)
    return [
        any_of(licenses)
        for folder, licenses in folders.items()
        if len(set(licenses)) > 1 and plain.get(folder, licenses[0]) in licenses
    ]


def is_named_after(name: str, license: str) -> bool:
    """Returns whether a file's name has a license's, as LICENSE-APACHE has."""
    stem = re.split(r"[-\d]", license.lower().removeprefix("0"))[0]
    spellings = {"bsl": "bsl|boost", "apache": "apache|apl|asl", "lgpl": "lgpl|lesser|lib"}.get(stem, re.escape(stem))
    return bool(re.search(rf"(?<![a-z])(?:{spellings})(?:v\d|(?![a-z]))", name.lower()))
