"""Claims and conclusions as JSON values, for licet.lock and the store. Decoding raises ValueError for a bad shape."""

from typing import Any, TypeVar

from licet.model.licenses import Claim, Conclusion, Evidence, TextMatch

T = TypeVar("T")
_KINDS = ("license", "expression", "classifier", "file")


def encode_claims(claims: tuple[Claim, ...]) -> list[dict[str, str]]:
    return [{claim.kind: claim.text} | ({"url": claim.url} if claim.url else {}) for claim in claims]


def decode_claims(value: object) -> tuple[Claim, ...]:
    claims = []
    for item in expect(value, list):
        kinds = [kind for kind in expect(item, dict) if kind in _KINDS]
        if len(kinds) != 1:
            raise ValueError(f"a claim needs one of {', '.join(_KINDS)}")
        claims.append(Claim(kinds[0], expect(item[kinds[0]], str), expect(item.get("url", ""), str) or None))
    return tuple(claims)


def encode_conclusion(conclusion: Conclusion | None) -> dict[str, Any] | None:
    if conclusion is None:
        return None
    matches = [
        {"file": match.file, "sha256": match.sha256, "expression": match.expression, "line": match.line}
        | match.evidence._asdict()
        for match in conclusion.matches
    ]
    return {"expression": conclusion.expression, "matches": matches}


def decode_conclusion(value: object, source: str) -> Conclusion | None:
    if value is None:
        return None
    record = expect(value, dict)
    matches = tuple(_decode_match(expect(match, dict)) for match in expect(record.get("matches"), list))
    return Conclusion(expect(record.get("expression"), str), source, matches)


def _decode_match(record: dict[str, Any]) -> TextMatch:
    file, sha256, expression = (expect(record.get(key), str) for key in ("file", "sha256", "expression"))
    offset, extent = (expect(record.get(key), int) for key in ("offset", "extent"))
    evidence = Evidence(expect_number(record.get("confidence")), offset, extent)
    return TextMatch(file, sha256, expression, evidence, expect(record.get("line") or 0, int) or None)


def expect(value: object, kind: type[T]) -> T:
    if not isinstance(value, kind):
        names = {"dict": "an object", "list": "a list", "str": "a string"}
        raise ValueError(f"expected {names.get(kind.__name__, 'a number')}")
    return value


def expect_number(value: object) -> float:
    return value if isinstance(value, float) else expect(value, int)
