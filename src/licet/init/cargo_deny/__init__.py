"""Turns the `[licenses]` and `[graph]` tables of cargo-deny 0.20 into a policy."""

from licet.errors import FileError
from licet.expressions.later import is_range, published_from
from licet.expressions.tree import join_term, split_term
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.init import scope
from licet.init.cargo_deny import graph
from licet.init.cargo_deny.clarifications import import_clarification
from licet.init.cargo_deny.coverage import judged_lockfiles, project_folder
from licet.init.cargo_deny.crate_specs import CrateSpec, read_spec
from licet.init.cargo_deny.unjudged import UnjudgedCrates
from licet.init.draft import Draft
from licet.init.survey import Survey
from licet.limits import MIB
from licet.model.diagnostics import Location
from licet.parsing.documents import parse_toml
from licet.parsing.toml_places import value_lines
from licet.policy.document import PolicyTable

FILE_NAMES = ("deny.toml", ".deny.toml", ".cargo/deny.toml", ".config/deny.toml")
_EXCEPTION_FILE_NAMES = (
    "deny.exceptions.toml",
    ".deny.exceptions.toml",
    ".cargo/deny.exceptions.toml",
    ".config/deny.exceptions.toml",
)
_KNOWN_KEYS = ("allow", "exceptions", "clarify", "confidence-threshold", "include-dev", "include-build", "private")


def import_from(survey: Survey, path: str) -> Draft | None:
    """Returns the policy that the deny.toml at `path` amounts to; None if it says nothing about licenses.

    Raises LicetError for a faulty file.
    """
    document = _read_toml(survey.tree, path)
    if document is None or "licenses" not in document:
        return None
    licenses = document.table("licenses")
    graph_settings = document
    if "graph" in document:
        graph_settings = document.table("graph")

    draft = Draft(f"imported from {path}")
    draft.allow_only(_allowed_terms(draft, licenses))
    draft.set("unknown", "deny", "A missing license fails.")
    _import_scopes(draft, licenses, graph_settings)
    _import_threshold(draft, licenses)
    _import_exceptions(draft, [*licenses.tables("exceptions"), *_exceptions_beside(survey.tree, path)])
    for table in licenses.tables("clarify"):
        import_clarification(draft, survey, table)
    _note_other_keys(draft, document, licenses)

    judged = judged_lockfiles(survey, path)
    others = [each for each in survey.paths if each not in judged]
    if judged or not others:
        draft.is_for_cargo = True
        scope.leave_out(draft, survey, others, f"not judged under {path}")
    else:
        draft.note_difference(licenses.at(), "there is no Cargo.lock, so the policy governs the other lockfiles here")
    lockfiles = [project.lockfile for project in survey.projects if project.lockfile.path in judged]
    limits = graph.import_graph(draft, survey, graph_settings, lockfiles)
    unjudged = UnjudgedCrates(draft, survey, licenses, limits)
    if judged:
        unjudged.let_pass()
    return draft


def _read_toml(tree: Tree, path: str) -> PolicyTable | None:
    try:
        text = tree.read_text(path, MIB)
        if text is None:
            return None
        return PolicyTable(parse_toml(text, path), path, value_lines(text))
    except FileError as error:
        raise FileError(error.message, at=error.at, hint="correct the file") from None


def _exceptions_beside(tree: Tree, path: str) -> list[PolicyTable]:
    """The tables of the first exceptions file of the project that the deny.toml at `path` is for."""
    folder = project_folder(path)
    for name in _EXCEPTION_FILE_NAMES:
        document = _read_toml(tree, join(folder, name))
        if document is not None:
            return list(document.tables("exceptions"))
    return []


def _allowed_terms(draft: Draft, table: PolicyTable) -> list[str]:
    """cargo-deny takes the GNU ids in `allow` literally. In a policy, `-or-later` would allow later versions too."""
    listed = draft.valid_terms(table.texts("allow"))
    allowed = []
    for term, at in listed.items():
        license, exception = split_term(term)
        if is_range(license):  # GPL-2.0-or-later becomes GPL-2.0-only
            license = published_from(license)[0]
        exact_term = join_term(license, exception)
        allowed.append(exact_term)

        if exact_term != term and exact_term not in listed:
            note = f"{term} became {exact_term}, so a crate that offers only that version now passes too"
            draft.note_difference(at, note)
        elif exact_term == term and license.endswith("-only"):
            draft.note_difference(at, f"{term} now also passes a crate whose -or-later license offers that version")
    return list(dict.fromkeys(allowed))


def _import_scopes(draft: Draft, licenses: PolicyTable, graph_settings: PolicyTable) -> None:
    excludes_dev = graph.read_flag(graph_settings, "exclude-dev")
    draft.set_dev(checked=graph.read_flag(licenses, "include-dev") and not excludes_dev)
    if not graph.read_flag(licenses, "include-build", default=True):
        draft.note_left_out(licenses.at("include-build"), "include-build: licet always checks build dependencies")


def _import_threshold(draft: Draft, licenses: PolicyTable) -> None:
    key = "confidence-threshold"
    if key not in licenses:
        return
    value = licenses.values[key]
    at = licenses.at(key)
    if type(value) in (int, float) and 0 < value <= 1:
        draft.set(key, value, "How closely a license file must match a known text.")
        draft.note_difference(at, f"{key} now applies to licet's own matcher, which scores texts differently")
    else:
        draft.note_left_out(at, f"{key}: licet takes a number above 0 and at most 1")


def _import_exceptions(draft: Draft, tables: list[PolicyTable]) -> None:
    """cargo-deny applies only the first exception that matches a crate, and licet all of them."""
    earlier_by_name: dict[str, list[CrateSpec]] = {}
    for table in tables:
        spec = read_spec(table)
        at = table.at()
        earlier = earlier_by_name.setdefault(spec.name, [])
        if any(other.covers(spec) for other in earlier):
            draft.note_left_out(at, f"this exception for {spec.name}: an earlier one always matches first")
            continue
        remaining = _without_earlier(draft, spec, earlier, at)
        earlier.append(spec)
        values = {
            "package": remaining.package,
            "versions": remaining.versions,
            "allow": _allowed_terms(draft, table),
            "reason": table.text("reason") or f"Imported from {table.path}",
        }
        draft.add_table("exceptions", values, at)
    if tables:
        note = "a license that `exceptions` allows now also passes WITH an SPDX exception"
        draft.note_difference(tables[0].at(), note)


def _without_earlier(draft: Draft, spec: CrateSpec, earlier: list[CrateSpec], at: Location) -> CrateSpec:
    """Takes the exact versions of earlier exceptions out of a range. An earlier range cannot be, so it is noted."""
    if spec.version:
        return spec
    for other in earlier:
        if not other.version:
            draft.note_difference(at, f"a version of {spec.name} that several exceptions match now gets them all")
        elif spec.matches(other.version):
            spec = spec.without(other.version)
    return spec


def _note_other_keys(draft: Draft, document: PolicyTable, licenses: PolicyTable) -> None:
    private = licenses.table("private")
    for key, value in private.values.items():
        if value:
            reason = "workspace members are never checked; add any new private crate to the policy's `ignore`"
            draft.note_left_out(private.at(key), f"private.{key}: {reason}")
    for key in licenses.values:
        if key not in _KNOWN_KEYS:
            draft.note_left_out(licenses.at(key), f"licenses.{key}: licet has no such setting")
    graph_table = document.table("graph")
    for key in graph_table.values:
        if key not in graph.KEYS:
            draft.note_left_out(graph_table.at(key), f"graph.{key}: licet has no such setting")
    for key in document.values:
        if key in graph.KEYS and "graph" in document:
            draft.note_left_out(document.at(key), f"{key}: only [graph] is imported")
        elif key not in ("licenses", "graph", *graph.KEYS):
            draft.note_left_out(document.at(key), f"[{key}]: not about licenses; keep cargo-deny for it")
