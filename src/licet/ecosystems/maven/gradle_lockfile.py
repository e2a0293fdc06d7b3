"""gradle.lockfile: `group:artifact:version=configurations`. It records no edges."""

import re
from functools import cache

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import SCOPES, Graph, LockEntry
from licet.model.packages import Scope

_DEV = r"(?:test|[a-z]\w*Test)(?![a-z])|checkstyle|pmd|spotbugs|jacoco|detekt|ktlint|codenarc|developmentOnly$"
_BUILD = r"annotationProcessor$|kapt|ksp|classpath$|kotlinCompiler|\w+AnnotationProcessorClasspath$"


def read(document: LockfileDocument) -> Graph:
    graph = Graph()
    has_last_line = False
    for line, row in enumerate(document.text.split("\n"), 1):
        coordinates, has_configurations, configurations = row.strip().partition("=")
        parts = coordinates.strip().split(":")
        if parts == ["empty"]:
            has_last_line = True
        elif coordinates.startswith("#") or not row.strip():
            continue
        elif len(parts) == 3 and all(parts) and has_configurations:
            scope = min((_scope(name.strip()) for name in configurations.split(",")), key=SCOPES.index)
            graph.add(LockEntry(f"{parts[0]}:{parts[1]}", parts[2], line, scope=scope))
        else:
            document.report_bad_entry(line, "the line is not `group:artifact:version=configurations`")
    # Gradle starts each file with a comment and ends it with the configurations that are empty.
    if not has_last_line and document.text.startswith("# This is a Gradle"):
        document.report_bad_entry(None, "the last line, `empty=`, is missing, so the file is cut off")
    return graph


@cache
def _scope(configuration: str) -> Scope:
    """By the names that Gradle's own and well-known plugins give. Any other configuration may be shipped."""
    if re.match(_DEV, configuration) and not configuration.endswith("ReleaseRuntimeClasspath"):  # of a flavor `abTest`
        return "dev"
    return "build" if re.match(_BUILD, configuration) else "runtime"
