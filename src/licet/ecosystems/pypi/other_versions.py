"""The other versions of a Python package, and the commands with which Poetry, uv, PDM and Pipenv lock one."""

import sys
from functools import cached_property

from packaging.version import Version

from licet.ecosystems.common.releases import Move, Need, Release, Releases
from licet.ecosystems.common.this_machine import this_platform
from licet.ecosystems.pypi.index_releases import IndexReleases
from licet.ecosystems.pypi.pyproject import RequirementList, requirement_lists
from licet.ecosystems.pypi.releases import satisfies
from licet.ecosystems.pypi.requirements import PythonRequirement, parse_requirement, requirements_to_resolve
from licet.ecosystems.pypi.source import PypiSource
from licet.model.packages import Package

# Each tool's command that adds a requirement, and its options for one of a dependency group and of an extra.
_ADD = {
    "poetry": (("poetry", "add"), "--group={}", "--optional={}"),
    "uv": (("uv", "add"), "--group={}", "--optional={}"),
    "pdm": (("pdm", "add"), "-dG{}", "--group={}"),
}


class PypiReleases(Releases):
    """Asks the simple index for the versions, and a version's metadata for its dependencies."""

    def of(self, package: Package) -> list[Release]:
        """As in the base class."""
        newest_first = [version for version, _ in self._index.versions_elsewhere(package, ())]
        return [Release(version) for version in reversed(newest_first) if not Version(version).is_prerelease]

    def needs(self, package: Package) -> list[Need]:
        """As in the base class, on any platform."""
        requirements = map(parse_requirement, self._index.requires(package))
        return [Need(each.name, each.specifier, is_optional="extra" in each.marker) for each in requirements]

    def accepts(self, range: str, version: str) -> bool:
        """As in the base class."""
        return satisfies(version, range)

    def declared_range(self, package: Package) -> str:
        """As in the base class, from a pyproject.toml."""
        _, requirement = self._declared(package)
        return requirement.specifier

    def move(self, package: Package, version: str, *, is_in_range: bool) -> Move:
        """Pins the version in the manifest. Only uv can lock one without that."""
        tool = self.context.lockfile.format
        holder, requirement = self._declared(package)
        pin = f"{package.name}=={version}"
        if tool == "uv" and is_in_range:
            return self.command(["uv", "lock", "--upgrade-package", pin])
        if requirement.extras:
            pin = f"{package.name}[{','.join(requirement.extras)}]=={version}"
        if requirement.marker:
            pin += f"; {requirement.marker}"

        manifest = None
        if package.required_by:
            manifest = package.required_by.manifest
        if tool == "pipenv":
            return self.command(["pipenv", "install", *["--dev"] * (package.scope == "dev"), pin])
        if tool not in _ADD:
            return Move(step=f"ask for `{pin}` in {manifest or self.context.lockfile.path}, and install again")
        add, group_option, extra_option = _ADD[tool]
        options = {"group": [group_option.format(holder.name)], "extra": [extra_option.format(holder.name)]}
        if tool != "uv":  # The others have no workspaces, in which a member's manifest would be the one to change.
            manifest = None
        return self.command([*add, *options.get(holder.kind, []), pin], beside=manifest)

    def _declared(self, package: Package) -> tuple[RequirementList, PythonRequirement]:
        """Returns the list that brings a package in, and the requirement there if it is for the package itself."""
        bare = PythonRequirement(package.name)
        asked = package.required_by
        if asked and asked.manifest.endswith("pyproject.toml"):
            for holder in requirement_lists(self.files.data(asked.manifest) or {}, requirements_to_resolve):
                by_name = {requirement.name: requirement for requirement in holder.requirements}
                if parse_requirement(asked.name).name in by_name:
                    return holder, by_name.get(package.name, bare)
        return RequirementList("main", "", []), bare

    @cached_property
    def _index(self) -> IndexReleases:
        return IndexReleases(PypiSource("pypi", self.context), self.client, this_platform(), sys.version_info[:3])
