"""Reads the license files of one folder together: which sections speak for the folder, and which for other code."""

from __future__ import annotations

import posixpath
import re
from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache

from licet.detection import filenames
from licet.detection.asides import drop_asides
from licet.detection.combining import ADDITIONS, base_of, findings_of
from licet.detection.dependency import is_named_after, lone_text
from licet.detection.detector import detect
from licet.detection.doubtful_gpl import bare_gpl_files, doubt_bare_gpl, doubt_qualified_gpl
from licet.detection.evidence import demand_evidence
from licet.detection.matches import Findings, Match
from licet.detection.notice_files import is_bundled_in_notice
from licet.detection.readmes import license_section
from licet.detection.remarks import drop_remarks
from licet.detection.sections import Section, split_sections
from licet.detection.unshipped import mentions_unshipped
from licet.expressions import terms
from licet.expressions.families import PUBLIC_DOMAIN, is_vague
from licet.model.licenses import FileRole, LicenseFile, Passage
from licet.model.tuples import NamedTuple

# A file whose name promises terms, unlike COPYRIGHT or NOTICE
_IS_FOR_TERMS = re.compile(r"(?i)licen[sc]e|copying|eula|terms")
_FOR_BUILD_SCRIPTS = re.compile(r" WITH (?:Autoconf|Libtool)-")
_FOR_MANUALS = ("GFDL-", "Linux-man-pages-")
# "All files in the lib directory"
_THE_LIBRARY = re.compile(r"(?i)\b(?:lib|library)\b")
# What may ship beside a library: "the server, the plugins and the tests"
_PROGRAMS = re.compile(r"(?i)\b(?:programs?|applications?|servers?|clients?|plugins?|modules?|binar|executable|code)")


class ReadFile(NamedTuple):
    """A license file, and what was found in it."""

    path: str
    role: FileRole
    text: str
    findings: Findings

    @property
    def depth(self) -> int:
        """How far it is from the top. A folder such as `LICENSES` counts for less than one of another name."""
        folders = self.path.lstrip("./").split("/")[:-1]
        is_in_license_folder = bool(folders) and filenames.is_license_folder(folders[-1])
        return 2 * len(folders) - int(is_in_license_folder)

    @property
    def is_commentary(self) -> bool:
        """Whether it is mostly about something else, as a NOTICE or a list of authors is."""
        return filenames.is_commentary(self.path) and not filenames.is_third_party_list(self.path)


class FolderLicenses(NamedTuple):
    """What one folder's files say."""

    own: dict[str, Findings]  # by path: the sections about the folder's own code
    sections: list[tuple[ReadFile, Section]]  # those about other code that ships
    unclear: list[Passage]
    named: set[str]  # the licenses that its files name without giving their text

    def explains(self, file: ReadFile) -> bool:
        """Returns whether a file in a folder such as `LICENSES` is just the text of a license that was named."""
        return file.role == "top" and _is_text_for(file, self.named)


def read_file(file: LicenseFile, threshold: float) -> ReadFile:
    """Finds the licenses in a file. Of a README, only the license section counts if it has one."""
    excerpt = None
    if filenames.is_readme(file.path):
        excerpt = license_section(file.text)
    if excerpt is None and file.role == "readme":
        return ReadFile(file.path, file.role, file.text, Findings())
    if excerpt is None:
        # The caller vouches for a file of any other name, such as one that the manifest points at.
        is_license = not filenames.is_commentary(file.path) or filenames.is_third_party_list(file.path)
        return ReadFile(file.path, file.role, file.text, _detect_once(file.text, threshold, is_license))

    def moved(match: Match) -> Match:
        return match._replace(
            start=match.start + excerpt.offset,
            end=match.end + excerpt.offset,
            start_line=match.start_line + excerpt.lines_before,
            end_line=match.end_line + excerpt.lines_before,
        )

    found = detect(excerpt.text, threshold, False)
    return ReadFile(file.path, file.role, file.text, findings_of(map(moved, found.matches), map(moved, found.clues)))


@lru_cache(maxsize=512)
def _detect_once(text: str, threshold: float, is_license: bool) -> Findings:
    """Many packages have one file in common, such as LICENSE-APACHE, and differ in another."""
    return detect(text, threshold, is_license)


def read_folder(files: Sequence[ReadFile], *, is_bundled: bool) -> FolderLicenses:
    """Sorts the sections of a folder's files. `is_bundled` says that the folder is itself a part."""
    is_stated = any(file.findings.expression and filenames.may_be_own(file.path) for file in files)
    has_main_file = any(_is_main_file(file) for file in files)
    sections = {file.path: split_sections(file.text, file.findings) for file in files}
    # LICENSE.liba beside LICENSE.libb: the folder gathers the licenses of several projects.
    is_gathering = is_bundled and len({filenames.covered_by(file.path) for file in files} - {None}) > 1
    named: set[str] = set()
    for file in files:
        for section in sections[file.path]:
            if not file.is_commentary:
                named |= section.licenses - section.texts

    chosen: list[tuple[ReadFile, Section]] = []
    others: list[tuple[ReadFile, Section]] = []
    for file in files:
        if file.is_commentary and (is_stated or is_bundled):
            chosen.append((file, _additions_in(file)))
            others += [
                (file, section)
                for section in sections[file.path]
                if is_bundled_in_notice(section, file.path, file.text)
            ]
        elif _is_about_other_code(file, is_stated or is_gathering, has_main_file):
            doubt_bare_gpl(sections[file.path], is_own_file=False, is_list=filenames.is_third_party_list(file.path))
            _leave_out_the_rest(sections[file.path], is_bundled=filenames.covered_by(file.path) is not None)
            if not filenames.is_unshipped_name(file.path):
                others += [(file, section) for section in sections[file.path]]
        else:
            doubt_bare_gpl(sections[file.path], is_own_file=not is_bundled, is_list=False)
            _leave_out_the_rest(sections[file.path], is_bundled=is_bundled)
            own = _own_sections(sections[file.path])
            own_set = set(own)
            chosen += [(file, section) for section in own]
            if filenames.is_for_assets(file.path) and len(files) > 1 and not is_bundled:
                own_set = set()  # FONT-LICENSE beside ICON-LICENSE: both apply, though the manifest lists them
            others += [(file, section) for section in sections[file.path] if section not in own_set]

    if not any(section.licenses for _, section in chosen):
        _promote_first(chosen, others)
    chosen = _without_texts_of_others(chosen, others)
    others = [(file, section) for file, section in _without_repeated_texts(others) if _ships(section)]
    for file, section in others:
        doubt_qualified_gpl(section)
        drop_remarks(section)
        is_further_license = not is_bundled and not file.findings.expression and filenames.covered_by(file.path)
        if not is_further_license:  # such as LICENSE-ENTERPRISE
            demand_evidence(section, file.text, file.findings.expression)
    for file, section in chosen:
        if is_bundled:
            drop_remarks(section)
        is_beside_a_license = is_stated and not file.findings.expression and file.role != "named"
        is_aside = is_beside_a_license and not _IS_FOR_TERMS.search(posixpath.basename(file.path))
        if is_bundled or is_aside or (is_stated and file.is_commentary):
            demand_evidence(section, file.text, file.findings.expression)
    for file, section in (*chosen, *others):
        drop_asides(section, file.path, file.text)
    by_path = _findings_by_path(chosen)
    unclear = []
    if is_bundled:
        unclear = bare_gpl_files(by_path)
    for passage in unclear:
        del by_path[passage.path]
    return FolderLicenses(by_path, others, unclear, named)


def _is_main_file(file: ReadFile) -> bool:
    if not file.findings.expression or not filenames.may_be_own(file.path):
        return False
    return filenames.is_license_file(file.path) or _is_named_after_its_license(file)


def _is_named_after_its_license(file: ReadFile) -> bool:
    name = posixpath.basename(file.path)
    return any(is_named_after(name, term) for term in terms(file.findings.expression or "?"))


def _is_about_other_code(file: ReadFile, is_stated: bool, has_main_file: bool) -> bool:
    """THIRD-PARTY-NOTICES; and LICENSE.libzq or libzq.txt, beside a file that states the license."""
    if file.role == "named":
        return False
    if filenames.is_third_party_list(file.path):
        return True
    is_further = has_main_file and not filenames.is_license_file(file.path)
    if not is_further and (not is_stated or filenames.covered_by(file.path) is None):
        return False
    return not _is_named_after_its_license(file)


def _leave_out_the_rest(sections: Sequence[Section], *, is_bundled: bool) -> None:
    """Where a project gives its library a license, that is what gets linked. The rest is its programs and tests."""
    is_library_named = False
    for section in sections:
        subject = section.subject
        if is_library_named and subject.is_the_rest and (is_bundled or _is_tests_and_packaging(subject.words)):
            section.subject = subject._replace(is_scoped=True, ships=False)
        is_library_named = is_library_named or bool(_THE_LIBRARY.search(subject.words))


def _own_sections(sections: Sequence[Section]) -> list[Section]:
    """Returns the file's opening grant unless that is for some files only, and those that say they cover the whole."""
    own: list[Section] = []
    is_below_heading = False  # there, "the rest" is that of some bundled project
    for index, section in enumerate(sections):
        subject = section.subject
        is_first = not own and (index == 0 or not subject.name)
        is_the_rest = subject.is_the_rest and not subject.has_heading and not is_below_heading
        if not subject.is_scoped and (is_first or is_the_rest or _gives_the_first_text(section, own)):
            own.append(section)
        is_below_heading = is_below_heading or (index > 0 and subject.has_heading)
    return own


def _is_tests_and_packaging(words: str) -> bool:
    """Whether "all other files" are spelled out as in "all other files, including the test suite"."""
    _, _, examples = words.partition("including")
    return mentions_unshipped(examples) and not _PROGRAMS.search(examples)


def _gives_the_first_text(section: Section, own: Sequence[Section]) -> bool:
    """Whether a text follows a mere remark such as "some contributions are in the public domain"."""
    is_bare_text = bool(section.texts) and not section.subject.name
    return is_bare_text and all(each.licenses == {PUBLIC_DOMAIN} for each in own)


def _promote_first(chosen: list[tuple[ReadFile, Section]], others: list[tuple[ReadFile, Section]]) -> None:
    """Where every grant is for some files only, the first speaks for the folder. One that ships comes first."""
    candidates = [(file, section) for file, section in others if section.licenses and filenames.may_be_own(file.path)]
    candidates.sort(key=lambda each: (not each[1].subject.ships, all(map(is_vague, each[1].licenses))))
    if candidates:
        others.remove(candidates[0])
        chosen.append(candidates[0])


def _without_texts_of_others(
    chosen: list[tuple[ReadFile, Section]], others: list[tuple[ReadFile, Section]]
) -> list[tuple[ReadFile, Section]]:
    """Drops COPYING.GPL where the main file says that the GPL is for a part, or for the build scripts."""
    for_others: set[str] = set()
    is_divided = any(section.subject.is_the_rest and section.licenses for _, section in chosen)
    for file, section in others:
        if filenames.may_be_own(file.path):
            for_others |= section.licenses - section.texts
            if is_divided:  # some files have this license and the rest another, which is no choice
                for_others |= section.texts
    for _, section in chosen:
        for_others -= _granted_in_words(section)
    kept = [(file, section) for file, section in chosen if not _is_text_for(file, for_others)]
    if any(section.licenses for _, section in kept):
        return kept
    return chosen


def _granted_in_words(section: Section) -> set[str]:
    notices = [match for match in section.matches if match.matcher != "text"]
    named = {base_of(term) for match in notices for term in terms(match.expression or "")}
    return named | (section.licenses - section.texts)


def _ships(section: Section) -> bool:
    """The exceptions of Autoconf and Libtool are only ever on build scripts, and some licenses are for manuals."""
    is_manual = bool(section.licenses) and all(license.startswith(_FOR_MANUALS) for license in section.licenses)
    if is_manual and not section.subject.name:
        return False
    is_build_script = any(_FOR_BUILD_SCRIPTS.search(str(match.expression)) for match in section.matches)
    return section.subject.ships and not (is_build_script and len(section.licenses) == 1)


def _without_repeated_texts(sections: list[tuple[ReadFile, Section]]) -> list[tuple[ReadFile, Section]]:
    """Drops zq-COPYING-GPL where zq-COPYING grants the GPL, perhaps in a later version or with an exception."""
    granted: dict[str | None, set[str]] = defaultdict(set)
    for file, section in sections:
        granted[filenames.covered_by(file.path)] |= section.licenses - section.texts
    granted[None] = set()
    return [(file, each) for file, each in sections if not _is_text_for(file, granted[filenames.covered_by(file.path)])]


def _is_text_for(file: ReadFile, licenses: set[str]) -> bool:
    if not licenses:
        return False
    license = lone_text(file.findings)
    return license in licenses and is_named_after(posixpath.basename(file.path), license)


def _additions_in(file: ReadFile) -> Section:
    """A NOTICE lists what the work builds on or can be used with. Beside a license file, its restrictions count."""
    [section] = split_sections("", Findings())
    section.matches = [match for match in file.findings.matches if match.expression in ADDITIONS]
    section.clues = [clue for clue in file.findings.clues if clue.matcher in ("terms", "unclear")]
    return section


def _findings_by_path(sections: Sequence[tuple[ReadFile, Section]]) -> dict[str, Findings]:
    matches: dict[str, list[Match]] = {}
    clues: dict[str, list[Match]] = {}
    for file, section in sections:
        findings = section.findings()
        matches.setdefault(file.path, []).extend(findings.matches)
        clues.setdefault(file.path, []).extend(findings.clues)
    return {path: findings_of(matches[path], clues[path]) for path in matches}
