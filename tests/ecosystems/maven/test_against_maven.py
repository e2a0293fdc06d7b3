"""Made-up builds, resolved by Maven and by licet from one repository on loopback.

All are modules of one run of Maven. Only a goal makes it resolve a project, so the test compiles a plugin whose goal
does nothing. The resolved trees are in Maven's debug log. Set MAVEN_TEST_SEED to try other builds.
"""

import os
import random
import re
import subprocess
from itertools import pairwise
from pathlib import Path

from licet.ecosystems.maven.versions import version_key
from licet.fs.files import Folder
from licet.lockfiles.selection import Selection
from licet.pipeline.reading import ProjectReader
from licet.resolver import Resolver
from tests.ecosystems.maven.poms import bom, dependency, manages, modules, named, needs, parent, pom, profile, tags
from tests.ecosystems.maven.poms import repository as repository_files
from tests.support import tool, unavailable
from tests.support.registry import zipped

FIRST_SEED = int(os.environ.get("MAVEN_TEST_SEED", "0"))
BUILDS = 120
ARTIFACTS = 8
VERSIONS = ("1.0", "1.5", "2.0-rc1")
RANGES = ("[1.0,2.0-alpha)", "[1.5,)", "(1.0,1.5]", "[1.5]")  # all have 1.5, so that Maven finds a solution
ACTIVATIONS = (
    tags(activeByDefault="true"),
    tags(property=tags(name="!unset")),
    tags(property=tags(name="unset")),
    tags(property=tags(name="unset", value="!yes")),
    tags(jdk="[1.7,)"),
    tags(jdk="1.6"),
    tags(os=tags(family="os/2")),
)
SCOPES = (None, None, None, None, "compile", "runtime", "runtime", "provided", "test")
CHANCES = {"range": 0.1, "property": 0.15, "relocation": 0.4, "exclusion": 0.2, "optional": 0.1, "other file": 0.06}

MOJO = "public class Nothing extends org.apache.maven.plugin.AbstractMojo { public void execute() {} }"
GOAL = tags(
    goal="nothing",
    implementation="Nothing",
    language="java",
    instantiationStrategy="per-lookup",
    requiresDependencyCollection="test",
)


class MadeUpBuild:
    """A project with a parent and a BOM, over artifacts that each need only those with a higher number."""

    def __init__(self, seed):
        self.name = f"s{seed}"
        self.chance = random.Random(seed)
        self.published = {}
        # These get no ranges: Maven ends a range at its first relocated version, and licet does not.
        self.moving = self.artifacts(0, 2)
        defaults = tags(properties=self.properties())
        self.published[f"{self.name}-bom:1"] = tags(packaging="pom") + defaults + manages(*self.managed(3))
        self.published[f"{self.name}-base:1"] = tags(packaging="pom") + defaults + manages(*self.managed(2))
        self.published[f"{self.name}-parent:1"] = tags(packaging="pom") + defaults + self.section(0, 1)
        for number in range(ARTIFACTS):
            for version in VERSIONS:
                self.published[f"{self.name}-a{number}:{version}"] = self.library(number, version)
        imports = [bom(f"{self.name}-bom:1")] * self.chance.randint(0, 1)
        body = parent(f"{self.name}-parent:1", relativePath="") + tags(packaging="pom", properties=self.properties())
        body += self.section(0, 3) + manages(*imports, *self.managed(2)) + self.profiles(0)
        self.pom = pom(f"{self.name}:1", body)

    def happens(self, what):
        return self.chance.random() < CHANCES[what]

    def properties(self):
        return tags(chosen=self.chance.choice(VERSIONS))

    def artifacts(self, first, count):
        numbers = range(first, ARTIFACTS)
        return [f"{self.name}-a{number}" for number in self.chance.sample(numbers, min(count, len(numbers)))]

    def declaration(self, artifact):
        version = self.chance.choice(VERSIONS)
        fields = {"scope": self.chance.choice(SCOPES)}
        if self.happens("range") and artifact not in self.moving:
            version = self.chance.choice(RANGES)
        elif self.happens("property"):
            version = "${chosen}"
        if self.happens("exclusion"):
            fields["without"] = self.chance.choice([self.artifacts(0, 2), self.artifacts(0, 1), ["*"]])
        if self.happens("optional"):
            fields["optional"] = "true"
        if self.happens("other file"):
            fields |= self.chance.choice([{"classifier": "tests"}, {"type": "war"}, {"type": "pom"}])
        return dependency(f"{artifact}:{version}", **fields)

    def managed(self, most):
        return [self.declaration(artifact) for artifact in self.artifacts(0, self.chance.randint(0, most))]

    def section(self, first, count):
        return needs(*map(self.declaration, self.artifacts(first, count)))

    def profiles(self, first):
        profiles = []
        for number in range(self.chance.choice([0, 0, 1, 2])):
            body = self.section(first, 1) + tags(properties=self.properties())
            profiles.append(profile(self.chance.choice(ACTIVATIONS), body, id=f"p{number}"))
        return tags(profiles="".join(profiles))

    def library(self, number, version):
        body = parent(f"{self.name}-base:1")
        if self.chance.randint(0, 1):
            body += tags(properties=self.properties())
        body += self.section(number + 1, self.chance.randint(1, 3)) + self.profiles(number + 1)
        if f"{self.name}-a{number}" not in self.moving or not self.happens("relocation"):
            return body
        self.published[f"{self.name}-a{number}-moved:{version}"] = body
        return tags(distributionManagement=tags(relocation=tags(artifactId=f"{self.name}-a{number}-moved")))


def maven_libraries(pattern):
    jars = sorted(Path(tool("mvn")).resolve().parents[1].glob(f"lib/{pattern}"))
    return str(jars[0]) if jars else unavailable(f"Maven's own {pattern}")


def plugin_files(folder):
    (folder / "Nothing.java").write_text(MOJO)
    subprocess.run([tool("javac"), "-cp", maven_libraries("maven-plugin-api*"), "Nothing.java"], cwd=folder, check=True)
    descriptor = tags(plugin=named("plugin:1") + tags(goalPrefix="zq", mojos=tags(mojo=GOAL)))
    jar = zipped({"Nothing.class": (folder / "Nothing.class").read_bytes(), "META-INF/maven/plugin.xml": descriptor})
    return repository_files({"plugin:1": tags(packaging="maven-plugin")}) | {
        "/test/example/plugin/1/plugin-1.jar": jar,
        "/org/codehaus/plexus/plexus-utils/1.1/plexus-utils-1.1.jar": zipped({"a": ""}),  # Maven 3.8 adds it
    }


def trees_in(log):
    """For each build, the scopes in which Maven has each `group:artifact:version`."""
    trees = {}
    tree = None
    for line in log.splitlines():
        root = re.fullmatch(r"\[DEBUG\] test\.example:(s\d+):pom:1", line)
        node = re.match(r"\[DEBUG\] {4,}(test\.example:\S+)", line)
        if root:
            tree = trees.setdefault(root[1], {})
        elif node and tree is not None:
            group, artifact, *_, version, scope = node[1].split(":")
            tree.setdefault(f"{group}:{artifact}:{version}", []).append(scope)
        else:
            tree = None
    return trees


def test_versions_and_scopes_are_mavens(bench, registry, tmp_path):
    builds = [MadeUpBuild(seed) for seed in range(FIRST_SEED, FIRST_SEED + BUILDS)]
    registry.pages |= plugin_files(tmp_path)
    for build in builds:
        registry.pages |= repository_files(build.published)
        bench.write({f"{build.name}/pom.xml": build.pom})
    bench.write({"pom.xml": pom("all:1", modules(*(build.name for build in builds)))})
    mirror = tags(id="own", url=registry.url, mirrorOf="*")
    bench.write_home({".m2/settings.xml": tags(settings=tags(mirrors=tags(mirror=mirror)))})

    with Resolver() as resolver:
        lockfile = ProjectReader(resolver).read(Folder(str(bench.root)), "pom.xml", Selection())
    assert lockfile.diagnostics == ()

    # Maven takes a POM that is in its local repository without asking, which saves most of its time.
    poms = {path: text for path, text in registry.pages.items() if path.endswith(".pom")}
    bench.write_home({f".m2/repository{path}": text for path, text in poms.items()})
    environment = bench.project.environment({"MAVEN_OPTS": f"-Duser.home={bench.home} -XX:TieredStopAtLevel=1"})
    command = [tool("mvn"), "--batch-mode", "--debug", "--fail-at-end", "test.example:plugin:1:nothing"]
    done = subprocess.run(command, cwd=bench.root, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, [line for line in done.stdout.splitlines() if "ERROR" in line][:5]
    (tmp_path / "maven.log").write_text(done.stdout)  # to read after a failure
    trees = trees_in(done.stdout)

    order = ["compile", "runtime", "provided", "test"]
    differences = {}
    for build in builds:
        expected = {(label, min(scopes, key=order.index)) for label, scopes in trees[build.name].items()}
        packages = lockfile.resolution["modules"][f"{build.name}/pom.xml"]["packages"]
        found = {(label, each["scope"]) for label, each in packages.items()}
        if found != expected:
            differences[build.name] = {"only Maven": expected - found, "only licet": found - expected}
    assert differences == {}, "\n".join(map(str, differences.items()))
    assert sum(map(len, trees.values())) > 4 * BUILDS


def test_the_order_of_versions_is_mavens():
    chance = random.Random(FIRST_SEED)
    endings = [
        "",
        "",
        "-SNAPSHOT",
        "-alpha-1",
        "-beta2",
        "-M1",
        "-M10",
        "-RC1",
        "-rc2",
        "-sp1",
        "-jre",
        "-android",
        "-1",
    ]
    versions = ["9.4.53.v20231009", "9.4.53", "9.4.54", "5.3.0.RELEASE", "5.3", "6.0.0.Final", "6.0.0.CR1", "6.0.0.SP1"]
    for _ in range(400):
        numbers = [chance.choice(["1", "2"]), *chance.choices(["0", "1", "10"], k=chance.randint(0, 2))]
        versions.append(".".join(numbers) + chance.choice(endings))
    versions.sort(key=version_key)
    program = "org.apache.maven.artifact.versioning.ComparableVersion"
    command = [tool("java"), "-cp", maven_libraries("maven-artifact*"), program, *versions]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    expected = [(a, "==" if version_key(a) == version_key(b) else "<", b) for a, b in pairwise(versions)]
    assert re.findall(r"(?m)^ +(\S+) (<|>|==) (\S+)$", output) == expected
