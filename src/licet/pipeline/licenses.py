"""Finds each package's license expression: from a clarification in the policy, or from what the sources say."""

from collections.abc import Sequence

from licet.ecosystems.declared import read_claims
from licet.expressions import NOASSERTION, Node, ParsedLicense, all_of, parse, render, settle
from licet.expressions.settling import is_name_for, narrowed, unsupported_copyleft
from licet.fs.files import Tree
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Claim, Conclusion, Declaration, Part, Passage, Resolution, Resolved, Unresolved
from licet.model.packages import Package
from licet.model.results import LicenseStatement
from licet.model.tuples import NamedTuple
from licet.pipeline.projects import FoundProject
from licet.pipeline.statements import clarified_statement, concluded_statements, declared_statement, restated
from licet.policy import Clarification
from licet.policy.entries import deciding_entry
from licet.policy.term_rules import shown
from licet.resolver import Resolver
from licet.resolver.pins import Digests

_MAX_QUOTED = 120  # characters of a claim


class ResolvedLicense(NamedTuple):
    """A package's expression, and the statements behind it."""

    tree: Node  # what is judged: the own license AND the parts
    expression: str
    statements: tuple[LicenseStatement, ...]
    own: Node | None = None  # what the authors grant; None if that is `tree`
    parts: tuple[Part, ...] = ()
    unclear: tuple[Passage, ...] = ()
    # Equal for the same words of terms that are no known license. None if the files that hold them were not read.
    terms_digest: str | None = ""
    unverified: Unresolved | None = None  # why `--verify` could not confirm it
    is_plain_list: bool = False  # several licenses with no word on how they combine


License = ResolvedLicense | Unresolved


class ProjectLicenses:
    """Looks up the licenses of one project's packages. Warnings about clarifications are added to `diagnostics`.

    `may_lack_files` is as in `Settings`. The policy's own `deep` overrules it.
    """

    def __init__(
        self, resolver: Resolver, project: FoundProject, diagnostics: list[Diagnostic], *, may_lack_files: bool = False
    ) -> None:
        self._may_lack_files = may_lack_files and not project.policy.deep
        self._resolver = resolver
        self._project = project
        self._diagnostics = diagnostics
        # By ecosystem and claims. Thousands of packages declare the same few licenses.
        self._parsed: dict[tuple[str, tuple[Claim, ...]], tuple[ParsedLicense, LicenseStatement]] = {}

    def of(
        self, packages: Sequence[Package], *, remote: bool = True, revision: Tree | None = None, deep: bool = False
    ) -> list[License]:
        """Returns the license of each package, in order.

        `remote` allows requests. `revision` is the commit that the packages are from, if not the work tree.
        `deep` has their license files read, whatever the run and the policy say.
        """
        clarifications = [self._project.policy.clarifications.matching(package) for package in packages]
        asked = [package for package, own in zip(packages, clarifications, strict=True) if _needs_lookup(own)]
        resolutions = iter(self._resolve(asked, remote, revision, deep))

        licenses: list[License] = []
        for package, own in zip(packages, clarifications, strict=True):
            if not own:
                licenses.append(self._from_sources(package, next(resolutions)))
            elif _needs_lookup(own):
                licenses.append(self._from_pinned(package, own, next(resolutions), warn=revision is None))
            else:
                licenses.append(_from_clarification(own[0]))
        return licenses

    def by_position(
        self,
        packages: Sequence[Package],
        positions: Sequence[int],
        *,
        remote: bool,
        revision: Tree | None = None,
        deep: bool = False,
    ) -> dict[int, License]:
        """As `of`, for only the packages at `positions`. Returns their licenses by position."""
        licenses = self.of([packages[position] for position in positions], remote=remote, revision=revision, deep=deep)
        return dict(zip(positions, licenses, strict=True))

    def _resolve(
        self, packages: Sequence[Package], remote: bool, revision: Tree | None, deep: bool
    ) -> list[Resolution]:
        if not packages:
            return []
        project = self._project
        threshold = project.policy.threshold
        return self._resolver.resolve(
            project.folder,
            project.lockfile,
            packages,
            remote=remote,
            revision=revision,
            threshold=threshold,
            deep=deep or project.policy.deep,
            may_lack_files=self._may_lack_files,
        )

    def _from_pinned(
        self, package: Package, clarifications: Sequence[Clarification], resolution: Resolution, *, warn: bool
    ) -> License:
        """Returns the first clarification whose file is unchanged, or else what the sources say."""
        digests = _matched_digests(resolution)
        applying = _first_that_applies(clarifications, digests)
        problem = "the package has no such file"
        paths = [each.file for each in clarifications if each.file]
        # licet.lock may have been written on another platform, whose wheel has other files than the one at hand.
        for from_files in (False, True):
            if applying is clarifications[0] or (applying and from_files):
                break
            found = self._resolver.pinned_digests(
                self._project.folder, self._project.lockfile, package, paths, from_files=from_files
            )
            if isinstance(found, Unresolved):
                problem = f"that file could not be had ({found.reason})"
                break
            digests = digests | {path: (*digests.get(path, ()), *found[path]) for path in found}
            applying = _first_that_applies(clarifications, digests)
        if applying:
            return _from_clarification(applying)

        if warn:
            first = clarifications[0]
            if first.file in digests:
                problem = (
                    f"its sha256 is now {digests[first.file][0]}; read the file again, then update the clarification"
                )
            message = (
                f"the clarification does not apply to {package.label}: it is pinned to {first.file}, but {problem}"
            )
            self._diagnostics.append(Diagnostic("stale-clarification", "warning", message, first.at))
        return self._from_sources(package, resolution)

    def _from_sources(self, package: Package, resolution: Resolution) -> License:
        """Combines what a package's manifest declares with what was concluded from its files."""
        if isinstance(resolution, Unresolved):
            return resolution
        declared, statement = self._parse(package.ecosystem, resolution.declared)
        statements = [statement]
        if resolution.overruled:
            _, overruled = self._parse(package.ecosystem, resolution.overruled)
            statements.append(overruled)
        license = ResolvedLicense(declared.tree, statement.expression, tuple(statements))
        if resolution.unverified:
            license = license._replace(unverified=resolution.unverified)
        if len(resolution.declared.claims) > 1:
            license = license._replace(
                is_plain_list=all(claim.kind == "license" for claim in resolution.declared.claims)
            )
        if resolution.lacks_files:
            license = license._replace(terms_digest=None)
        concluded = resolution.concluded
        if declared.conflicting is not None and not (concluded and concluded.expression):
            license = license._replace(unclear=(_disagreement(resolution.declared, declared),))
        if concluded is None:
            return license

        parts = [parse(part.expression).tree for part in concluded.parts]
        own = declared.tree
        if concluded.expression:
            evidence = all_of([parse(concluded.expression).tree, *parts])
            declared, doubts = _without_unsupported_classifiers(resolution.declared, declared, evidence)
            license = license._replace(unclear=(*license.unclear, *doubts))
            # A file may say "BSD" where the manifest is exact.
            own = settle(declared, narrowed(parse(concluded.expression).tree, declared.tree))
            if self._is_coined_name(package, declared.tree, concluded):
                own = parse(concluded.expression).tree
        if parts and len(resolution.declared.claims) > 1:  # further classifiers often stand for what is bundled
            own = narrowed(own, all_of(parts))
        tree = all_of([own, *parts])
        return license._replace(
            tree=tree,
            expression=render(tree),
            statements=(*statements, *concluded_statements(concluded)),
            own=own,
            parts=concluded.parts,
            unclear=(*license.unclear, *concluded.unclear),
            terms_digest=concluded.terms_digest,
        )

    def _is_coined_name(self, package: Package, declared: Node, concluded: Conclusion) -> bool:
        """Whether the files stand in for a declared `LicenseRef-`. They do not if the policy has a rule for it."""
        if concluded.unclear or not is_name_for(declared, parse(concluded.expression).tree, package.name):
            return False
        return deciding_entry(self._project.policy.entries, render(declared)) is None

    def _parse(self, ecosystem: str, declaration: Declaration) -> tuple[ParsedLicense, LicenseStatement]:
        """Returns the license that a manifest declares, and the statement that says so."""
        key = (ecosystem, declaration.claims)
        if key not in self._parsed:
            parsed = read_claims(declaration.claims, ecosystem, self._project.policy.lists)
            self._parsed[key] = parsed, declared_statement(declaration, parsed)
        parsed, statement = self._parsed[key]
        return parsed, restated(statement, declaration)


def _needs_lookup(clarifications: Sequence[Clarification]) -> bool:
    """Returns whether a package with these clarifications is looked up: it has none, or the first depends on a file."""
    return not clarifications or bool(clarifications[0].file)


def _from_clarification(clarification: Clarification) -> ResolvedLicense:
    statement = clarified_statement(clarification)
    return ResolvedLicense(clarification.tree, statement.expression, (statement,))


def _first_that_applies(clarifications: Sequence[Clarification], digests: Digests) -> Clarification | None:
    for clarification in clarifications:
        if not clarification.file or clarification.sha256 in digests.get(clarification.file, ()):
            return clarification
    return None


def _disagreement(declaration: Declaration, parsed: ParsedLicense) -> Passage:
    """Returns what is unclear about a manifest whose classifier is stricter than its license field."""
    claims = "; ".join(claim.text[:_MAX_QUOTED] for claim in declaration.claims)
    stricter = render(parsed.conflicting or NOASSERTION)
    text = f"the metadata gives both {parsed.expression} and {stricter}, and no license file settles it: {claims}"
    return Passage("METADATA", None, text)


def _without_unsupported_classifiers(
    declaration: Declaration, parsed: ParsedLicense, evidence: Node
) -> tuple[ParsedLicense, list[Passage]]:
    """One of several classifiers may stand for a tool that is not in the package. Then it is a doubt, and no term."""
    if any(claim.kind != "classifier" for claim in declaration.claims):
        return parsed, []
    unsupported = unsupported_copyleft(parsed, evidence)
    if not unsupported:
        return parsed, []
    kept = tuple(item for item in parsed.listed if item not in unsupported)
    names = " and ".join(map(shown, unsupported))
    text = f"a classifier names {names}, but the license files put nothing in the package under it"
    return parsed._replace(tree=all_of(kept), listed=kept), [Passage("METADATA", None, text)]


def _matched_digests(resolution: Resolution) -> Digests:
    """Returns the SHA-256 of each file in which a license text was matched, by its path in the package."""
    if isinstance(resolution, Resolved) and resolution.concluded:
        return {match.file: (match.sha256,) for match in resolution.concluded.matches}
    return {}
