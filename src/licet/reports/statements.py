"""Picks the declared license, the concluded one and the notes out of a package's license statements."""

from licet.model.results import LicenseStatement, PackageResult


def declared(result: PackageResult) -> LicenseStatement | None:
    """Returns what the package's authors state, if anything. Of two statements under `--verify`, the verified one."""
    for statement in result.licenses:
        if statement.type == "declared":
            return statement
    return None


def concluded(result: PackageResult) -> str | None:
    """Returns the package's whole expression if license files or a clarification had a part in it, else None."""
    if result.parts:
        return result.expression
    for statement in result.licenses:
        if statement.type == "concluded":
            return result.expression
    return None


def notes(result: PackageResult) -> tuple[str, ...]:
    """Returns the notes of all the package's statements. Each says why a part of the license is NOASSERTION."""
    found: tuple[str, ...] = ()
    for statement in result.licenses:
        found += statement.notes
    return found


def joined_notes(result: PackageResult) -> str:
    """Returns the distinct notes of the package's statements as one clause, which is empty if there are none."""
    return "; ".join(dict.fromkeys(notes(result)))
