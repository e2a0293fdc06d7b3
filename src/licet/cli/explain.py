"""Shows each stage of judging an expression, or a package with its chain and evidence."""

import argparse
import posixpath
from collections.abc import Callable, Iterator

from licet.analysis.explanation import ExplainedPackage, Explanation, explain
from licet.cli.options import add_paths, add_source_options, settings_from
from licet.cli.output import add_output_options, emit, print_diagnostics
from licet.errors import LicetError
from licet.expressions import NOASSERTION, parse
from licet.model.packages import Package
from licet.model.purl import parse_purl, python_name
from licet.pipeline import FoundProjects, Settings, analyse, find_projects, policy_at
from licet.pipeline.verdicts import outbound_license
from licet.policy import Engine, Subject
from licet.policy.entries import did_you_mean
from licet.policy.model import AUTO
from licet.reports import explanation as report


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("what", metavar="WHAT", help="an expression, or a package: NAME, NAME@VERSION or a purl")
    add_paths(parser)
    parser.add_argument(
        "--expression", action="store_true", help="WHAT is an expression, even if a package has the name"
    )
    add_source_options(parser)
    add_output_options(parser, ("text", "json"))


def run(arguments: argparse.Namespace) -> int:
    settings, as_json = settings_from(arguments), arguments.format == "json"
    found = find_projects(settings.paths, settings.policy)
    # An expression can be explained without a lockfile, but not by the wrong policy or outbound license.
    errors = [each for each in found.diagnostics if each.level == "error" and each.code != "no-lockfile"]
    is_meant = _selector(arguments.what)
    if not arguments.expression and any(is_meant(p) for each in found.projects for p in each.lockfile.packages):
        packages = list(_packages(settings, is_meant))
        emit(report.packages_json(packages) if as_json else report.packages_text(packages), arguments)
        return 2 if errors or any(package.result.unresolved for package in packages) else 0
    if not arguments.expression:
        _refuse_unknown_name(arguments.what, found)
    explanation = _expression(arguments.what, settings, found)
    print_diagnostics(errors)
    emit(report.expression_json(explanation) if as_json else report.expression_text(explanation), arguments)
    return 2 if errors else 0


def _selector(what: str) -> Callable[[Package], bool]:
    purl = parse_purl(what)
    name, _, version = what.rpartition("@") if "@" in what[1:] else (what, "", "")

    def is_meant(package: Package) -> bool:
        if purl:
            return (purl.ecosystem, purl.name, purl.version or package.version) == package[:3]
        spelled = python_name(name) if package.ecosystem == "pypi" else name
        return package.name == spelled and version in ("", package.version)

    return is_meant


def _packages(settings: Settings, is_meant: Callable[[Package], bool]) -> Iterator[ExplainedPackage]:
    analysis = analyse(settings)
    print_diagnostics(analysis.report.diagnostics)
    for judged in analysis.judged:
        for result, subject in zip(judged.results, judged.subjects, strict=True):
            if is_meant(result.package):
                notes = [note for statement in result.licenses for note in statement.notes]
                stages = subject and explain(
                    judged.engine, subject, judged.engine_result.chosen, result.licenses[0].raw, notes
                )
                yield ExplainedPackage(judged.lockfile.path, result, stages)


def _refuse_unknown_name(what: str, found: FoundProjects) -> None:
    """One word that is no license was meant as a package."""
    reading = parse(what)
    if reading.tree != NOASSERTION or reading.reserved or len(what.split()) != 1 or what in (NOASSERTION, "()"):
        return
    print_diagnostics(found.diagnostics)
    labels = [p.label if "@" in what[1:] else p.name for each in found.projects for p in each.lockfile.packages]
    hint = did_you_mean(what, labels) if labels else "name the folder of its lockfile after it"
    raise LicetError(f"{what!r} is neither a license nor a package of these lockfiles", hint=hint)


def _expression(text: str, settings: Settings, found: FoundProjects) -> Explanation:
    policy = policy_at(settings.paths[0], settings.policy)
    # "auto" needs a manifest: that of the outermost lockfile.
    lockfiles = sorted((each.lockfile for each in found.projects), key=lambda each: len(posixpath.dirname(each.path)))
    own = outbound_license(policy, lockfiles[0]) if lockfiles else None if policy.outbound == AUTO else policy.outbound
    engine, reading = Engine(policy, own), parse(text)
    subject = Subject(reading.tree)
    return explain(engine, subject, engine.judge([subject]).chosen, text, reading.notes)
