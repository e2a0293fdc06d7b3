"""Which manifests and policies a changed file bears on."""

import pytest

from licet.fs.files import Folder
from licet.pipeline.affected import manifests_including
from licet.pipeline.policy_changes import PolicyFiles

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


@pytest.mark.parametrize("remote_file", ["licet.toml", "pyproject.toml"])
def test_an_edit_to_a_policy_that_extends_a_remote_one_is_seen(tmp_path, remote_file):
    def policy_files(name, tag, allowed):
        (tmp_path / name).mkdir()
        address = f"git+https://git.example.test/acme/rules@{tag}#{remote_file}"
        (tmp_path / name / "licet.toml").write_text(f'extends = "{address}"\nallow = ["{allowed}"]\n')
        return PolicyFiles(Folder(str(tmp_path / name)))

    base = policy_files("base", "v1", "MIT")
    assert base.differences(policy_files("same", "v1", "MIT"), [""]) == []
    assert base.differences(policy_files("looser", "v1", "GPL-3.0-only"), [""]) == ["licet.toml"]
    assert base.differences(policy_files("moved", "v2", "MIT"), [""]) == ["licet.toml"]
