"""Concluding a package's license from its files, once for each distinct set of texts."""

import json
import os
import re
from collections.abc import Callable, Sequence
from hashlib import sha256

from licet import detection, limits
from licet.detection.backlog import Backlog
from licet.ecosystems.common.own_license_files import license_file
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.declared import read_claims
from licet.expressions import NOASSERTION, contradicts, parse, terms
from licet.fs.paths import join
from licet.fs.user_folders import store_path
from licet.model.diagnostics import Location
from licet.model.licenses import Conclusion, LicenseFile
from licet.resolver.lookup import Lookup
from licet.resolver.store import Store
from licet.resolver.tracing import trace
from licet.terminal import Progress

FIELD = "(license field)"  # the file name of a text that was pasted into a manifest

# What may be a license's name in a phrase: GPL, Apache-2.0, LGPLv2+
_WORD = re.compile(r"\w[\w.+-]*[\w+]")


class TextReader:
    """Concludes licenses at a threshold. The store answers for known texts. Call `close` at the end.

    With `verify`, the reference texts come from licet's own installation, and not from the cache.
    """

    def __init__(self, threshold: float, open_store: Callable[[], Store], *, verify: bool) -> None:
        prepared_in = None
        if not verify:
            prepared_in = os.path.join(os.path.dirname(store_path()), "references")
        self._threshold = threshold
        self._open_store = open_store
        self._backlog = Backlog(threshold, prepared_in)
        self._waiting: set[str] = set()  # the keys in the backlog
        self._conclusions: dict[str, Conclusion | None] = {}
        self._matched: set[str] = set()  # the keys whose conclusions are this run's own, and not the store's

    def start(self, lookups: Sequence[Lookup], still_to_come: int) -> None:
        """Has other cores begin on the texts that the store does not know, while more packages are read."""
        self._enter(lookups, still_to_come, afresh=False)

    def conclude(self, lookups: Sequence[Lookup], *, afresh: bool = False) -> None:
        """Sets `concluded` on each lookup that has license texts. With `afresh`, the store has no say."""
        for lookup in lookups:
            if lookup.files is not None:
                lookup.files_matched = True
                lookup.concluded = lookup.package.concluded
        keys = self._enter(lookups, still_to_come=0, afresh=afresh)
        self._match_backlog()
        for lookup, key in keys.items():
            conclusion = self._conclusions[key]
            if conclusion is None:
                trace(lookup.package, "license text", "nothing")
            else:
                conclusion = _with_source(_with_unconfirmed_mentions(conclusion, lookup), lookup)
                trace(lookup.package, "license text", f"concluded {conclusion.expression or 'only parts'}")
            lookup.concluded = conclusion

    def close(self) -> None:
        """Ends the other processes."""
        self._backlog.close()

    def _enter(self, lookups: Sequence[Lookup], still_to_come: int, *, afresh: bool) -> dict[Lookup, str]:
        """Returns the key of each lookup that has texts. Those that are new go into the backlog."""
        keys = {}
        new_texts = {}
        for lookup in lookups:
            texts = _license_texts(lookup)
            if texts:
                key = keys[lookup] = _store_key(texts, self._threshold)
                if key not in self._waiting and key not in self._matched:
                    new_texts[key] = texts
        if new_texts and not afresh:
            unknown = [key for key in new_texts if key not in self._conclusions]
            self._conclusions |= self._open_store().conclusions(unknown)
            new_texts = {key: texts for key, texts in new_texts.items() if key not in self._conclusions}
        self._waiting.update(new_texts)
        self._backlog.add(new_texts, still_to_come)
        return keys

    def _match_backlog(self) -> None:
        if not self._waiting:
            return
        matched = {}
        with Progress("Reading license texts", len(self._waiting)) as progress:
            for key, conclusion in self._backlog.conclusions():
                matched[key] = conclusion
                progress.advance()
        self._waiting.clear()
        self._matched.update(matched)
        self._conclusions |= matched
        self._open_store().add_conclusions(matched)


def _license_texts(lookup: Lookup) -> list[LicenseFile]:
    """Returns the package's license files and pasted texts.

    There are none while a part of what its authors said is unread, because the rest could tell a wrong story.
    """
    pasted_texts = lookup.pasted_texts
    if any(len(text) > limits.LICENSE_FILE for text in pasted_texts):
        return []
    ecosystem = lookup.package.ecosystem
    declared = read_claims(lookup.claims, ecosystem)
    is_unstated = declared == read_claims((), ecosystem)
    files = [file for file in lookup.files or () if file.role != "readme" or is_unstated]
    # Authors write `license.txt` for LICENSE.txt, and a wheel may keep that in `licenses`.
    read_paths = {file.path.lower() for file in files}
    read_paths |= {path.removeprefix("licenses/") for path in read_paths}
    for path in declared.files:
        if join(path.replace("\\", "/")).lower() not in read_paths:
            return []
    for text in pasted_texts:
        words = " ".join(text.split())
        if not any(words in " ".join(file.text.split()) for file in files if file.role != "nested"):
            files.append(license_file(FIELD, text.encode("utf-8", "replace"))._replace(role="named"))
    return files


def _store_key(files: Sequence[LicenseFile], threshold: float) -> str:
    """File names count, since they can offer a choice: `LICENSE-MIT` beside `LICENSE-APACHE`."""
    identity = [detection.matcher_version(), threshold, [(file.path, file.sha256, file.role) for file in files]]
    return sha256(json.dumps(identity).encode()).hexdigest()


def _with_unconfirmed_mentions(conclusion: Conclusion, lookup: Lookup) -> Conclusion:
    """Adds NOASSERTION where a phrase like "GPL or commercial, ask us" mentions a license that the files lack."""
    declared = read_claims(lookup.claims, lookup.package.ecosystem)
    if declared.tree != NOASSERTION or declared.files or declared.stands or not conclusion.expression:
        return conclusion
    concluded_terms = list(terms(parse(conclusion.expression).tree))
    if NOASSERTION in concluded_terms:
        return conclusion

    pasted_texts = lookup.pasted_texts
    phrases = [claim.text for claim in lookup.claims if claim.kind == "license" and claim.text not in pasted_texts]
    for word in _WORD.findall(" ".join(phrases)):
        mentioned = parse(word).tree
        if mentioned != NOASSERTION and all(contradicts(mentioned, term) for term in concluded_terms):
            return conclusion._replace(expression=parse(f"({conclusion.expression}) AND {NOASSERTION}").expression)
    return conclusion


def _with_source(conclusion: Conclusion, lookup: Lookup) -> Conclusion:
    """Says where the text of the first match is: in the manifest's field, in files at hand, or at an address."""
    is_from_field = bool(conclusion.matches) and conclusion.matches[0].file == FIELD
    origin = lookup.files_from
    if origin is None or is_from_field:
        origin = lookup.declared
    if origin is None:
        return conclusion
    if isinstance(origin, PackageFiles):
        return conclusion._replace(source=origin.source, location=_location_in(origin, conclusion))
    return conclusion._replace(source=origin.source, location=origin.location, url=origin.url)


def _location_in(files: PackageFiles, conclusion: Conclusion) -> Location | None:
    if not conclusion.matches:
        return files.location("")
    first_match = conclusion.matches[0]
    outermost, _, _ = first_match.file.partition("/")
    if files.beside and outermost not in files.tree.entries(files.root):
        files = files.beside
    return files.location(first_match.file, first_match.line)
