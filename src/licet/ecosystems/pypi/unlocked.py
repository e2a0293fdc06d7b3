"""Reads the files that no lockfile covers: requirements files, pyproject.toml and setup.cfg."""

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.pypi.builds import Builds
from licet.ecosystems.pypi.catalog import Catalog
from licet.ecosystems.pypi.manifests import follow_folders, read_manifest, read_project_around
from licet.ecosystems.pypi.releases import INDEX, INSTALLED, PINS, RECORDED
from licet.ecosystems.pypi.requirements_file import read_requirements
from licet.ecosystems.pypi.walk import Walk
from licet.ecosystems.pypi.wishes import Wish, Wishes
from licet.model.purl import python_name


def read(document: LockfileDocument) -> Graph:
    """Returns the packages that a file asks for and all that they need, as far as the run's sources can tell."""
    wishes = Wishes(document)
    if document.path.endswith(".txt"):
        read_project_around(wishes)
        read_requirements(wishes)
    else:
        read_manifest(wishes)
    follow_folders(wishes)
    builds = Builds(document, wishes.allowed_pythons)
    catalog = Catalog(wishes, builds)
    extras = _shipped_extras(wishes, builds)
    shipping = [wish for wish in wishes.packages if wish.extra in extras and builds.can_ship(wish.requirement.marker)]

    access = document.access
    is_unchanged = access is not None and access.is_unchanged(wishes.paths)
    has_base = access is not None and access.is_unchanged(())
    catalog.doubts_installed = has_base and not is_unchanged and not catalog.is_complete
    walk = Walk(catalog, extras)
    walk.run(shipping)
    is_in_doubt = catalog.doubts_installed or (walk.trusts_a_compiler and not is_unchanged and not catalog.is_complete)
    if (walk.gaps or is_in_doubt) and catalog.open_index():
        walk = _walk_with_index(catalog, extras, shipping)

    walk.gaps.report(document)
    graph = walk.graph
    graph.covers = wishes.covers
    graph.resolution = walk.resolution or None
    sources = [source for source in (PINS, RECORDED, INSTALLED, INDEX) if source in walk.sources]
    graph.versions_from = " and ".join(sources) or None
    return graph


def _walk_with_index(catalog: Catalog, extras: set[str], shipping: list[Wish]) -> Walk:
    from licet.ecosystems.pypi.solver import solve  # loads resolvelib

    assert catalog.index is not None
    on_target = [wish.requirement for wish in shipping if catalog.holds(wish.requirement.marker)]
    walk = Walk(catalog, extras, solve(catalog, catalog.index, on_target))
    walk.run(shipping)
    catalog.remember()
    return walk


def _shipped_extras(wishes: Wishes, builds: Builds) -> set[str]:
    """Returns the project's extras that ship, with those that they ask for. The empty name stands for no extra."""
    included: dict[str, set[str]] = {}
    for wish in wishes.packages:
        included.setdefault(wish.extra, set())
        if wish.requirement.name == python_name(wishes.project.name or "") and wish.scope != "dev":
            included[wish.extra].update(map(python_name, wish.requirement.extras))
    queue = ["", *filter(builds.ships_extra, included)]
    extras = set(queue)
    for extra in queue:  # the queue grows on the way
        queue += included.get(extra, set()) - extras
        extras.update(included.get(extra, ()))
    return extras
