"""Concluding a package's license from its files, once for each distinct set of texts."""

from __future__ import annotations

import json
import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from licet import detection, limits
from licet.ecosystems.common.package_files import PackageFiles, license_file
from licet.ecosystems.declared import read_claims
from licet.expressions import NOASSERTION, contradicts, parse, terms
from licet.fs.files import join
from licet.model.licenses import Conclusion, Declaration, LicenseFile
from licet.resolver.lookup import Lookup
from licet.terminal import Progress

if TYPE_CHECKING:
    from licet.resolver.store import Store

FIELD = "(license field)"


def conclude_all(lookups: Sequence[Lookup], threshold: float, store: Callable[[], Store]) -> None:
    """Settles each inquiry whose files are at hand. The matcher loads only for texts that the store has not seen."""
    texts = [(lookup, files) for lookup in lookups if (files := _texts(lookup))]
    keys = [_key(files, threshold) for _, files in texts]
    known = store().conclusions(set(keys)) if keys else {}
    new = {key: files for key, (_, files) in zip(keys, texts, strict=True) if key not in known}
    with Progress("Reading license texts", len(new)) as progress:
        for key, files in new.items():
            known[key] = detection.conclude(files, threshold)
            progress.advance()
    if new:
        store().add_conclusions({key: known[key] for key in new})
    for lookup in lookups:
        lookup.settled |= lookup.files is not None
    for key, (lookup, _) in zip(keys, texts, strict=True):
        conclusion = known[key]
        lookup.concluded = conclusion and _placed(_with_doubt(conclusion, lookup), lookup)


def _texts(lookup: Lookup) -> list[LicenseFile]:
    """What speaks for the package's license. Nothing does while a part of what its authors said is left unread."""
    claims = lookup.declared.claims if lookup.declared else ()
    if any(len(text) > limits.LICENSE_FILE for text in lookup.pasted):
        return []
    pointed = {join(path.replace("\\", "/")) for path in read_claims(claims, lookup.package.ecosystem).files}
    files = lookup.files or ()
    if not pointed <= {file.path for file in files}:
        return []
    return [*files, *(license_file(FIELD, text.encode("utf-8", "replace")) for text in lookup.pasted)]


def _with_doubt(conclusion: Conclusion, lookup: Lookup) -> Conclusion:
    """Files do not settle a phrase like "GPL or commercial, ask us" unless they show each license that it mentions."""
    claims = lookup.declared.claims if lookup.declared else ()
    reading = read_claims(claims, lookup.package.ecosystem)
    if reading.tree != NOASSERTION or reading.files or reading.stands:
        return conclusion
    phrases = (claim.text for claim in claims if claim.kind == "license" and claim.text not in lookup.pasted)
    mentioned = {parse(word).tree for word in re.findall(r"\w[\w.+-]*[\w+]", " ".join(phrases))} - {NOASSERTION}
    shown = list(terms(parse(conclusion.expression).tree))
    if NOASSERTION in shown or all(any(not contradicts(name, term) for term in shown) for name in mentioned):
        return conclusion
    return conclusion._replace(expression=parse(f"({conclusion.expression}) AND {NOASSERTION}").expression)


def _key(files: Sequence[LicenseFile], threshold: float) -> str:
    """Names count, since they can offer a choice: `LICENSE-MIT` beside `LICENSE-APACHE`."""
    from hashlib import sha256

    identity = [detection.matcher_version(), threshold, [(file.path, file.sha256) for file in files]]
    return sha256(json.dumps(identity).encode()).hexdigest()


def _placed(conclusion: Conclusion, lookup: Lookup) -> Conclusion:
    first = conclusion.matches[0] if conclusion.matches else None
    place = lookup.declared if lookup.files_from is None or (first and first.file == FIELD) else lookup.files_from
    if isinstance(place, PackageFiles):
        location = place.location(first.file, first.line) if first else place.location("")
        return conclusion._replace(source=place.source, location=location)
    if isinstance(place, Declaration):
        return conclusion._replace(source=place.source, location=place.location, url=place.url)
    return conclusion
