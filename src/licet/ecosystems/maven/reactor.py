"""The POMs of a build that lie in its repository: modules, and the parents that `relativePath` leads to."""

import posixpath
import re
from functools import cached_property, lru_cache, partial

from licet import limits
from licet.ecosystems.maven.coordinates import Coordinates
from licet.ecosystems.maven.models import DeclaredRepository, Invocation, Model, Profile, active_profiles, read_model
from licet.ecosystems.maven.poms import Pom
from licet.ecosystems.maven.properties import Properties
from licet.ecosystems.maven.versions import parse_range
from licet.errors import FileError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.licenses import Declaration
from licet.model.tuples import NamedTuple
from licet.parsing.documents import lenient_text
from licet.parsing.xml import parse_xml

MAX_PARENTS = 32
_MAX_FILES = 10_000
# `-Drevision=1.2` or `--define revision=1.2`, in .mvn/maven.config
_PROPERTY_OPTION = r"""(?<!\S)(?:-D\s*|--define[\s=]+)["']?(?P<name>[^\s="']+)(?:=["']?(?P<value>[^\s"']*))?"""
_PROFILE_OPTION = r"(?<!\S)(?:-P\s*|--activate-profiles[\s=]+)(?P<ids>\S+)"  # -Pnative,!docs
# `${project.basedir}/lib/a.jar` or `file://${maven.multiModuleProjectDirectory}/repo`
_PROJECT_PATH = (
    r"(?:file:/*)?\$\{(?:(?:project\.|pom\.)?(?:basedir|baseUri)|(?P<top>maven\.multiModuleProjectDirectory))\}"
    r"(?P<rest>[^$]*)"
)


class LoadedPom(NamedTuple):
    """A POM with its model."""

    pom: Pom
    model: Model
    path: str = ""  # in the repository, if it is one of the project's own


class Modules(NamedTuple):
    """The modules that a POM builds, itself first."""

    # Each one's path, with the entry of the outermost `<modules>` that leads to it.
    entries: dict[str, str]
    errors: list[FileError]  # for those that cannot be read


class Reactor:
    """The build of the POM at `path`. Nothing outside the tree is read."""

    def __init__(self, tree: Tree, path: str) -> None:
        self.path = path
        self._tree = tree
        self._files: dict[str, LoadedPom | FileError] = {}
        self._properties: dict[str, Properties] = {}
        self._top = posixpath.dirname(path)  # the folder that has `.mvn`
        self.options = ""  # the text of .mvn/maven.config
        for folder in tree.upwards(self._top):
            if ".mvn" in tree.entries(folder):
                self._top = folder
                options = tree.read_bytes(join(folder, ".mvn/maven.config"), limits.MANIFEST) or b""
                self.options = re.sub(r"(?m)^#.*", "", lenient_text(options))
                break

    def load(self, path: str) -> LoadedPom:
        """Returns the POM at a path. Raises FileError if it is missing or unreadable."""
        if path not in self._files:
            try:
                self._files[path] = self._read(path)
            except FileError as error:
                self._files[path] = error
        loaded = self._files[path]
        if isinstance(loaded, FileError):
            raise loaded
        return loaded

    @cached_property
    def modules(self) -> Modules:
        """The modules to judge."""
        return self._modules_of(self.path, of_all_profiles=False)

    @cached_property
    def siblings(self) -> dict[Coordinates, LoadedPom]:
        """The modules that a dependency can stand for: also those of a build that this one is a part of."""
        paths = list(self.modules.entries)
        for folder in list(self._tree.upwards(posixpath.dirname(self.path)))[1:]:
            if "pom.xml" not in self._tree.entries(folder):
                continue
            outer = self._modules_of(join(folder, "pom.xml"), of_all_profiles=False)
            if self.path not in outer.entries:
                outer = self._modules_of(join(folder, "pom.xml"), of_all_profiles=True)
            paths += outer.entries
        return {self.coordinates(path): self.load(path) for path in reversed(paths)}

    def coordinates(self, path: str) -> Coordinates:
        """Returns a module's coordinates, with properties such as `${revision}` filled in."""
        return Coordinates(*map(self.properties(path).expand, self.load(path).model.coordinates))

    def properties(self, path: str) -> Properties:
        """Returns the properties that a module has from the files in the repository."""
        if path not in self._properties:
            sections = []
            for loaded in self.lineage(path):
                sections += [profile.section for profile in reversed(self.possible_profiles(loaded, path))]
                sections.append(loaded.model.section)
            self._properties[path] = Properties(self.load(path).model, sections, self._invocation.properties)
        return self._properties[path]

    def lineage(self, path: str) -> list[LoadedPom]:
        """Returns a POM, then its parents as far as `relativePath` leads to them."""
        lineage = [self.load(path)]
        while len(lineage) <= MAX_PARENTS:
            parent = self.parent_of(lineage[-1])
            if parent is None:
                break
            lineage.append(parent)
        return lineage

    def parent_of(self, child: LoadedPom) -> LoadedPom | None:
        """Returns the POM at a child's `relativePath`, if it is the parent that the child names."""
        wanted = child.model.parent
        if wanted is None or not child.path or not child.model.parent_path:
            return None
        try:
            candidate = self.load(self._pom_path(child.path, child.model.parent_path))
        except FileError:
            return None
        found = candidate.model.coordinates
        if (found.group, found.artifact) != (wanted.group, wanted.artifact):
            return None
        versions = parse_range(wanted.version)
        if versions and versions.includes(found.version):
            return candidate
        if found.version == wanted.version or "${" in found.version + wanted.version:
            return candidate
        return None

    def invocation(self, path: str) -> Invocation:
        """Returns how Maven is run on a module, and on its parents for that module."""
        return self._invocation._replace(has_file=partial(self._has_file, path))

    def possible_profiles(self, loaded: LoadedPom, module: str) -> list[Profile]:
        """Returns the profiles of a module's POM, or of a parent of it, that are active on some machine."""
        invocation = self.invocation(module)
        on_none = active_profiles(loaded.model, invocation, lambda test: False)
        on_all = active_profiles(loaded.model, invocation, lambda test: True)
        return list({id(profile): profile for profile in on_all + on_none}.values())

    def path_in_repository(self, written: str, module: str) -> str | None:
        """Returns the path that a text such as `${project.basedir}/lib` stands for in a module. None for any other."""
        match = re.fullmatch(_PROJECT_PATH, written.replace("\\", "/"))
        if match is None:
            return None
        folder = posixpath.dirname(module)
        if match["top"]:
            folder = self._top
        return join(folder, match["rest"].lstrip("/"))

    @cached_property
    def repositories(self) -> list[DeclaredRepository]:
        """The repositories that the modules name. For a folder in the repository, `url` is `./` and its path."""
        repositories = []
        for path in self.modules.entries:
            for loaded in self.lineage(path):
                sections = [profile.section for profile in self.possible_profiles(loaded, path)]
                for section in [*sections, loaded.model.section]:
                    repositories += [self._expand_repository(each, path) for each in section.repositories]
        return list(dict.fromkeys(repositories))

    def deciding_files(self) -> list[str] | None:
        """Returns the repository's files that the resolution depends on. None if they cannot be listed."""
        for sibling in self.siblings.values():
            for loaded in self.lineage(sibling.path):
                by_file = [each for each in loaded.model.profiles if each.existing_file or each.missing_file]
                if any(any(profile.section) for profile in by_file):
                    return None
        if self.repository_folders:
            return None
        paths = [*self._files, join(self._top, ".mvn/maven.config")]
        return [path for path in paths if self._tree.entries(posixpath.dirname(path))]

    @property
    def repository_folders(self) -> list[str]:
        """The paths of the `repositories` that are folders of the project."""
        return [join(each.url) for each in self.repositories if each.url.startswith("./")]

    def _expand_repository(self, repository: DeclaredRepository, module: str) -> DeclaredRepository:
        url = self.properties(module).expand(repository.url)
        folder = self.path_in_repository(url, module)
        if folder is not None:
            url = f"./{folder}"
        return repository._replace(url=url)

    @cached_property
    def _invocation(self) -> Invocation:
        properties = {each["name"]: each["value"] or "true" for each in re.finditer(_PROPERTY_OPTION, self.options)}
        profiles: set[str] = set()
        for option in re.finditer(_PROFILE_OPTION, self.options):
            profiles.update(re.sub(r"^-", "!", name.lstrip("+?")) for name in option["ids"].split(","))
        return Invocation(properties, frozenset(profiles))

    def _has_file(self, module: str, written: str) -> bool:
        path = self.path_in_repository(written, module)
        if path is None:
            if "${" in written or written.startswith("/"):
                return False
            path = join(posixpath.dirname(module), written)
        folder, name = posixpath.split(path)
        return name in self._tree.entries(folder)

    def _modules_of(self, root: str, *, of_all_profiles: bool) -> Modules:
        modules = Modules({}, [])
        queue = [(root, "")]
        seen = {root}
        for path, entry in queue:  # the queue grows on the way
            try:
                loaded = self.load(path)
            except FileError as error:
                modules.errors.append(error)
                continue
            modules.entries[path] = entry
            profiles = loaded.model.profiles
            if not of_all_profiles:
                profiles = self.possible_profiles(loaded, path)
            for section in [loaded.model.section, *(profile.section for profile in profiles)]:
                for written in section.modules:
                    module = self._pom_path(path, self.properties(path).expand(written))
                    if module not in seen:
                        seen.add(module)
                        queue.append((module, entry or written))
        return modules

    def _pom_path(self, start: str, written: str) -> str:
        """The POM that another one names by its file or by its folder."""
        path = join(posixpath.dirname(start), written.replace("\\", "/"))
        if path.endswith((".xml", ".pom")) and not self._tree.entries(path):
            return path
        return join(path, "pom.xml")

    def _read(self, path: str) -> LoadedPom:
        at = Location(path)
        if len(self._files) >= _MAX_FILES:
            raise FileError(f"the build is over the limit of {_MAX_FILES:,} POMs", at=at, hint="name its parts")
        data = self._tree.read_bytes(path, limits.MANIFEST)
        if data is None:
            raise FileError("the repository has no such file", at=at, hint="restore it, or correct <modules>")
        return _parse(lenient_text(data), path)


@lru_cache(maxsize=1024)
def _parse(text: str, path: str) -> LoadedPom:
    """The reader, the source and the base all need the same files."""
    project = parse_xml(text, path, "project")
    model = read_model(project, path)
    return LoadedPom(Pom(project, model.coordinates, Declaration((), "manifest", Location(path)), text), model, path)
