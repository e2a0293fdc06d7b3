"""gradle.lockfile: a line of `group:artifact:version=configurations` for each artifact. It records no edges."""

import re
from functools import cache

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import SCOPES, Graph, LockEntry
from licet.model.packages import Scope

# How the configurations of Gradle's own and well-known plugins begin.
_DEV_CONFIGURATION = "|".join(
    [
        r"(?:test|[a-z]\w*Test)(?![a-z])",  # testRuntimeClasspath, integrationTestCompileClasspath
        r"checkstyle|pmd|spotbugs|jacoco|detekt|ktlint|codenarc",  # jacocoAgent
        r"developmentOnly$",
    ]
)
_BUILD_CONFIGURATION = "|".join(
    [
        r"annotationProcessor$|\w+AnnotationProcessorClasspath$",  # releaseAnnotationProcessorClasspath
        r"kapt|ksp|kotlinCompiler",  # kotlinCompilerPluginClasspath
        r"classpath$",  # of the build script itself
    ]
)


def read(document: LockfileDocument) -> Graph:
    """The graph of a lockfile's artifacts, each with the scope that its configurations give it."""
    graph = Graph()
    has_last_line = False
    for number, line in enumerate(document.text.split("\n"), 1):
        line = line.strip()
        if not line or line.startswith("#"):
            continue
        coordinates, equals_sign, configurations = line.partition("=")
        match coordinates.strip().split(":"):
            case ["empty"]:
                has_last_line = True
            case [group, artifact, version] if group and artifact and version and equals_sign:
                graph.add(LockEntry(f"{group}:{artifact}", version, number, scope=_scope_of_all(configurations)))
            case _:
                document.report_bad_entry(number, "the line is not `group:artifact:version=configurations`")
    # Gradle starts each file with a comment and ends it with the configurations that are empty.
    if not has_last_line and document.text.startswith("# This is a Gradle"):
        document.report_bad_entry(None, "the last line, `empty=`, is missing, so the file is cut off")
    return graph


def _scope_of_all(configurations: str) -> Scope:
    """Of a list such as `runtimeClasspath,testRuntimeClasspath`, the scope that is likeliest to ship."""
    scopes = [configuration_scope(name.strip()) for name in configurations.split(",")]
    return min(scopes, key=SCOPES.index)


@cache
def configuration_scope(configuration: str) -> Scope:
    """The scope that a configuration's name stands for. One that licet does not know may be shipped."""
    # An Android flavor called `abTest` ships its abTestReleaseRuntimeClasspath.
    is_release = configuration.endswith("ReleaseRuntimeClasspath")
    if re.match(_DEV_CONFIGURATION, configuration) and not is_release:
        return "dev"
    if re.match(_BUILD_CONFIGURATION, configuration):
        return "build"
    return "runtime"
