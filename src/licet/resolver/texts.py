"""Concluding a package's license from its files, once for each distinct set of texts."""

import json
import re
from collections.abc import Callable, Mapping, Sequence
from hashlib import sha256

from licet import detection, limits
from licet.ecosystems.common.own_license_files import license_file
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.declared import read_claims
from licet.expressions import NOASSERTION, contradicts, parse, terms
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.licenses import Conclusion, LicenseFile
from licet.resolver.lookup import Lookup
from licet.resolver.store import Store
from licet.resolver.tracing import trace
from licet.terminal import Progress

FIELD = "(license field)"  # the file name of a text that was pasted into a manifest

# What may be a license's name in a phrase: GPL, Apache-2.0, LGPLv2+
_WORD = re.compile(r"\w[\w.+-]*[\w+]")


def conclude_all(
    lookups: Sequence[Lookup], threshold: float, open_store: Callable[[], Store], *, afresh: bool = False
) -> None:
    """Sets `concluded` on each lookup that has license texts. Unless `afresh`, the store answers for known texts."""
    keys: dict[Lookup, str] = {}
    texts_by_key: dict[str, list[LicenseFile]] = {}
    for lookup in lookups:
        if lookup.files is not None:
            lookup.files_matched = True
            lookup.concluded = lookup.package.concluded
        texts = _license_texts(lookup)
        if texts:
            key = _store_key(texts, threshold)
            keys[lookup] = key
            texts_by_key[key] = texts
    if not keys:
        return

    conclusions = _match_or_recall(texts_by_key, threshold, open_store(), afresh)
    for lookup, key in keys.items():
        conclusion = conclusions[key]
        if conclusion is None:
            trace(lookup.package, "license text", "nothing")
        else:
            conclusion = _with_source(_with_unconfirmed_mentions(conclusion, lookup), lookup)
            trace(lookup.package, "license text", f"concluded {conclusion.expression or 'only parts'}")
        lookup.concluded = conclusion


def _match_or_recall(
    texts_by_key: Mapping[str, Sequence[LicenseFile]], threshold: float, store: Store, afresh: bool
) -> dict[str, Conclusion | None]:
    stored = {}
    if not afresh:
        stored = store.conclusions(texts_by_key.keys())
    new_texts = {key: texts for key, texts in texts_by_key.items() if key not in stored}
    matched = {}
    with Progress("Reading license texts", len(new_texts)) as progress:
        for key, conclusion in detection.conclude_each(new_texts, threshold):
            matched[key] = conclusion
            progress.advance()
    if matched:
        store.add_conclusions(matched)
    return stored | matched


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
