"""A build's resolution as licet.lock holds it. It counts only while the build's POMs say what they said then."""

import json
import posixpath
from hashlib import sha256
from typing import Any

from licet.ecosystems.maven.effective import Gap
from licet.ecosystems.maven.machines import Only
from licet.ecosystems.maven.models import Model, Section
from licet.ecosystems.maven.reactor import Reactor
from licet.ecosystems.maven.resolution import Needed, Resolution, ResolvedModule, relative
from licet.ecosystems.maven.scopes import LICET_SCOPES
from licet.model.licenses import Claim
from licet.model.shipping import Targets

_CAUSE = "it could not be resolved when licet.lock was written"
_HINT = "run `licet lock` where it can be"


def digest_of(reactor: Reactor, targets: Targets) -> str:
    """Returns a hash of what the resolution depends on in the repository. Layout and plugins are not part of it."""
    folder = posixpath.dirname(reactor.path)
    files: dict[str, Model] = {}
    profiles = {}
    for sibling in reactor.siblings.values():
        lineage = reactor.lineage(sibling.path)
        files |= {relative(loaded.path, folder): loaded.model for loaded in lineage}
        # A profile may depend on a file of the project.
        active = [profile for loaded in lineage for profile in reactor.possible_profiles(loaded, sibling.path)]
        ids = [profile.id for profile in active if profile.section.dependencies or profile.section.managed]
        profiles[relative(sibling.path, folder)] = ids
    models = {path: _without_paths(model) for path, model in files.items()}
    facts = [models, profiles, reactor.options.split(), sorted(map(str, targets.platforms))]
    return sha256(json.dumps(facts, sort_keys=True).encode()).hexdigest()


def _without_paths(model: Model) -> Model:
    """Paths depend on the folder that licet is run in."""

    def bare(section: Section) -> Section:
        dependencies = [each._replace(manifest="") for each in section.dependencies]
        managed = [each._replace(manifest="") for each in section.managed]
        return section._replace(dependencies=dependencies, managed=managed)

    profiles = [profile._replace(section=bare(profile.section)) for profile in model.profiles]
    return model._replace(section=bare(model.section), profiles=profiles)


def encode(resolution: Resolution, digest: str, folder: str) -> dict[str, Any]:
    """Returns the JSON value for licet.lock. `folder` is that of the build's POM."""
    modules = {}
    for path, module in resolution.modules.items():
        packages = {}
        for label, needed in module.packages.items():
            fields = needed._asdict()
            only = fields.pop("only")
            packages[label] = _without_empty(fields | only._asdict())
        gaps = {gap.subject: _without_empty(only._asdict()) for gap, only in module.gaps.items()}
        licenses = [_without_empty(claim._asdict()) for claim in module.claims]
        modules[relative(path, folder)] = _without_empty({"licenses": licenses, "packages": packages, "gaps": gaps})
    return _without_empty({"poms": digest, "modules": modules, "may-change": resolution.may_change})


def _without_empty(fields: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value}


def decode(value: Any, digest: str, reactor: Reactor) -> Resolution | None:
    """Returns the resolution in a value from licet.lock. None if it is malformed, or is for other POMs."""
    folder = posixpath.dirname(reactor.path)
    try:
        if value["poms"] != digest:
            return None
        modules = {path: _module(value["modules"][relative(path, folder)]) for path in reactor.modules.entries}
    except (AttributeError, KeyError, TypeError, ValueError):
        return None
    return Resolution(modules, bool(value.get("may-change")))


def _module(fields: Any) -> ResolvedModule:
    packages = {}
    for label, each in fields.get("packages", {}).items():
        if each["scope"] not in LICET_SCOPES or label.count(":") < 2:
            raise ValueError(label)
        manifest, written, file = _texts([each.get(name, "") for name in ("manifest", "written", "file")])
        packages[label] = Needed(each["scope"], _texts(each.get("needs", [])), manifest, written, file, _only(each))
    claims = []
    for each in fields.get("licenses", []):
        text, url = _texts([each["text"], each.get("url", "")])
        if each["kind"] not in ("license", "operator"):
            raise ValueError(text)
        claims.append(Claim(each["kind"], text, url or None))
    gaps = {Gap(subject, _CAUSE, _HINT): _only(each) for subject, each in fields.get("gaps", {}).items()}
    return ResolvedModule(tuple(claims), packages, gaps)


def _only(fields: Any) -> Only:
    return Only(_texts(fields.get("platforms", [])), _texts(fields.get("jdks", [])))


def _texts(values: Any) -> tuple[str, ...]:
    if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
        raise TypeError
    return tuple(values)
