"""The resolver's lines in the `--verbose` log, such as `npm zq@1.0.0: installed -> declares 'MIT'`."""

from licet import log
from licet.model.licenses import Conclusion, Declaration
from licet.model.packages import Package
from licet.resolver.lookup import Answer
from licet.terminal import plain

_MAX_CLAIM_LENGTH = 100  # a license field can hold a whole text


def trace(package: Package, source: str, outcome: str) -> None:
    """Logs what came of asking a source about a package."""
    log.debug("%s %s: %s -> %s", package.ecosystem, package.label, source, outcome)


def trace_lockfile(package: Package) -> None:
    """Logs what a package's own lockfile says about its license."""
    if log.is_enabled():
        trace_answer(package, "lockfile", Answer(package.declared), package.concluded)


def trace_answer(package: Package, source: str, answer: Answer, concluded: Conclusion | None = None) -> None:
    """Logs a source's answer, and the conclusion from license files that the source has kept, if any."""
    if not log.is_enabled():
        return
    parts = []
    if answer.declared is not None:
        parts.append(_describe_declaration(answer.declared))
    if concluded is not None:
        parts.append(f"concluded {concluded.expression}")
    if answer.files is not None:
        paths = ", ".join(file.path for file in answer.files)
        parts.append(f"license files: {paths or 'none'}")
    if answer.failure is not None:
        parts.append(f"failed: {answer.failure.reason}")
    trace(package, source, "; ".join(parts) or "nothing")


def _describe_declaration(declared: Declaration) -> str:
    claims = ", ".join(f"'{plain(claim.text, _MAX_CLAIM_LENGTH)}'" for claim in declared.claims)
    return f"declares {claims or 'no license'}"
