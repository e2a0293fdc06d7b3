"""What licet.lock and the store keep of a package, and its form as JSON. Decoding raises ValueError for a bad shape."""

from typing import Any, TypeVar

from licet.model.licenses import Claim, Conclusion, Declaration, Evidence, LicenseFile, Part, Passage, TextMatch
from licet.model.tuples import NamedTuple

T = TypeVar("T")

_CLAIM_KINDS = ("license", "expression", "classifier", "file", "operator")
_JSON_TYPE_NAMES: dict[type, str] = {dict: "an object", list: "a list", str: "a string", int: "a number"}


class StoreKey(NamedTuple):
    """What identifies a package in the store."""

    purl: str
    source: str  # from `PackageSource.source_key`


class StoredStatement(NamedTuple):
    """What a registry said of a package. `files` is None until the package's license files have been fetched."""

    declared: Declaration
    files: tuple[LicenseFile, ...] | None = None
    unread: str | None = None  # as in `Answer`
    is_outdated: bool = False


def encode_claims(claims: tuple[Claim, ...]) -> list[dict[str, str]]:
    """Returns claims as JSON values, such as `[{"license": "MIT", "url": "https://example.test/MIT"}]`."""
    records = []
    for claim in claims:
        record: dict[str, str] = {claim.kind: claim.text}
        if claim.url:
            record["url"] = claim.url
        records.append(record)
    return records


def decode_claims(value: object) -> tuple[Claim, ...]:
    """Returns the claims in what `encode_claims` made."""
    return tuple(_decode_claim(expect(record, dict)) for record in expect(value, list))


def _decode_claim(record: dict[Any, Any]) -> Claim:
    kinds = [key for key in record if key in _CLAIM_KINDS]
    if len(kinds) != 1:
        raise ValueError(f"a claim needs one of {', '.join(_CLAIM_KINDS)}")
    [kind] = kinds
    return Claim(kind, text=expect(record[kind], str), url=expect(record.get("url", ""), str) or None)


def encode_conclusion(conclusion: Conclusion | None) -> dict[str, Any] | None:
    """Returns a conclusion as a JSON object. None stands for "nothing was concluded"."""
    if conclusion is None:
        return None
    record: dict[str, Any] = {
        "expression": conclusion.expression,
        "matches": [_encode_match(match) for match in conclusion.matches],
    }
    if conclusion.parts:
        record["parts"] = [list(part) for part in conclusion.parts]
    if conclusion.unclear:
        record["unclear"] = [list(passage) for passage in conclusion.unclear]
    if conclusion.terms_digest:
        record["terms"] = conclusion.terms_digest
    return record


def _encode_match(match: TextMatch) -> dict[str, Any]:
    return {
        "file": match.file,
        "sha256": match.sha256,
        "expression": match.expression,
        "line": match.line,
        "confidence": match.evidence.confidence,
        "offset": match.evidence.offset,
        "extent": match.evidence.extent,
    }


def decode_conclusion(value: object, source: str) -> Conclusion | None:
    """Returns the conclusion in what `encode_conclusion` made, credited to `source`."""
    if value is None:
        return None
    record = expect(value, dict)
    matches = tuple(_decode_match(expect(match, dict)) for match in expect(record.get("matches"), list))
    return Conclusion(
        expect(record.get("expression"), str),
        source,
        matches,
        parts=tuple(_decode_part(expect(part, list)) for part in expect(record.get("parts", []), list)),
        unclear=tuple(_decode_passage(expect(passage, list)) for passage in expect(record.get("unclear", []), list)),
        terms_digest=expect(record.get("terms", ""), str),
    )


def _decode_part(fields: list[Any]) -> Part:
    if len(fields) != len(Part._fields):
        raise ValueError("a part needs a path, a line, an expression and a name")
    path, line, expression, name = fields
    return Part(
        expect(path, str), expect(line or 0, int) or None, expect(expression, str), expect(name or "", str) or None
    )


def _decode_passage(fields: list[Any]) -> Passage:
    if len(fields) != len(Passage._fields):
        raise ValueError("unclear text needs a path, a line and the text")
    path, line, text = fields
    return Passage(expect(path, str), expect(line or 0, int) or None, expect(text, str))


def _decode_match(record: dict[str, Any]) -> TextMatch:
    return TextMatch(
        file=expect(record.get("file"), str),
        sha256=expect(record.get("sha256"), str),
        expression=expect(record.get("expression"), str),
        evidence=Evidence(
            confidence=expect_number(record.get("confidence")),
            offset=expect(record.get("offset"), int),
            extent=expect(record.get("extent"), int),
        ),
        line=expect(record.get("line") or 0, int) or None,
    )


def expect(value: object, json_type: type[T]) -> T:
    """Returns the value if it is of this type: dict, list, str or int. Raises ValueError if it is not."""
    if not isinstance(value, json_type):
        raise ValueError(f"expected {_JSON_TYPE_NAMES[json_type]}")
    return value


def expect_number(value: object) -> float:
    """Returns the value if it is a whole or fractional number. Raises ValueError if it is not."""
    if isinstance(value, float):
        return value
    return expect(value, int)
