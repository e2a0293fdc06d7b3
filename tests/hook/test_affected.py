"""Which manifests a changed file bears on."""

import pytest

from licet.fs.files import Folder
from licet.pipeline.affected import manifests_including

FILES = {
    "api/requirements.txt": "-r ../shared/base.txt\nzq-web==1.0\n",
    "docs/requirements.txt": "zq-docs==1.0\n",
    "shared/base.txt": "-cpins.txt\n--requirement=../api/requirements.txt\n",
    "shared/pins.txt": "zq-web<2\n",
    "java/pom.xml": "<project><modules><module>core</module></modules></project>",
    "java/core/pom.xml": "<project><parent><artifactId>zq</artifactId></parent></project>",
    "tool/pom.xml": "<project><parent><relativePath>../build/parent</relativePath></parent></project>",
    "build/parent/pom.xml": "<project/>",
}
MANIFESTS = ["api/requirements.txt", "docs/requirements.txt", "java/pom.xml", "java/core/pom.xml", "tool/pom.xml"]


@pytest.mark.parametrize(
    ("changed", "expected"),
    [
        ("docs/requirements.txt", {"docs/requirements.txt"}),
        ("shared/base.txt", {"api/requirements.txt"}),
        ("shared/pins.txt", {"api/requirements.txt"}),
        ("java/pom.xml", {"java/pom.xml", "java/core/pom.xml"}),
        ("java/core/pom.xml", {"java/pom.xml", "java/core/pom.xml"}),
        ("build/parent/pom.xml", {"tool/pom.xml"}),
        ("ruff.toml", set()),
    ],
)
def test_includes_parents_and_modules_are_followed(project, changed, expected):
    tree = Folder(str(project.write(FILES).root))
    assert manifests_including(tree, MANIFESTS, [changed], FILES) == expected
