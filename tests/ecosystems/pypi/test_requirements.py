"""Names, requirement strings and markers, both as the standards have them and as package managers write them."""

import random
import re
import subprocess
import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st
from packaging.requirements import InvalidRequirement, Requirement
from packaging.specifiers import SpecifierSet

from licet.ecosystems.pypi.markers import can_apply_with_groups
from licet.ecosystems.pypi.requirements import parse_requirement
from licet.model.purl import python_name
from tests.lockfiles.reading import as_bytes
from tests.lockfiles.samples import SAMPLES

DEEP_MARKER = "(" * 5000 + "'docs' in dependency_groups" + ")" * 5000


@given(st.text("aZ0-_.*É", max_size=8))
def test_a_name_is_normalized_as_pep_503_says(name):
    assert python_name(name) == re.sub(r"[-_.]+", "-", name).lower()


@pytest.mark.parametrize(
    ("text", "extras", "is_conditional"),
    [
        ("Zq_Lib", (), False),
        ("zq.lib [fast, cli] (>=1, <2)", ("cli", "fast"), False),
        ("zq-lib>=1; os_name == 'nt'", (), True),
        ("zq-lib[fast] @ https://files.example.test/zq.zip", ("fast",), False),
        ("zq-lib @ https://files.example.test/zq.zip ; os_name == 'nt'", (), True),
        ("zq-lib @ https://files.example.test/zq.zip;os_name=='nt'", (), True),
        ("-e git+https://git.example.test/zq.git#egg=zq-lib[fast]", ("fast",), False),
    ],
)
def test_a_valid_requirement(text, extras, is_conditional):
    requirement = parse_requirement(text)
    assert (requirement.name, requirement.extras, requirement.is_conditional) == ("zq-lib", extras, is_conditional)


@pytest.mark.parametrize(
    ("text", "extras", "is_conditional"),
    [
        ("Zq_Lib[fast] (>=1,<2 || >2)", ("fast",), False),
        ("zq-lib>=1.*", (), False),
        ("zq-lib ^1.2", (), False),
        ("zq-lib; no_such_variable == '1'", (), True),
        ("zq-lib; os_name == 'nt\\'", (), True),
        ("-e git+https://git.example.test/zq.git#egg=zq-lib&subdirectory=lib", (), False),
        pytest.param(f"zq-lib; {DEEP_MARKER}", (), True, id="a deep marker"),
    ],
)
def test_a_requirement_that_packaging_rejects_keeps_its_package(text, extras, is_conditional):
    requirement = parse_requirement(text)
    assert (requirement.name, requirement.extras, requirement.is_conditional) == ("zq-lib", extras, is_conditional)


@pytest.mark.parametrize(
    ("marker", "can_apply"),
    [
        ("'Base_Group' in dependency_groups", True),
        ("'base-group' in dependency_groups and os_name == 'a' and os_name != 'a'", True),
        ("'docs' in dependency_groups and python_version >= '3' or 'lint' in dependency_groups", False),
        ("'docs' in dependency_groups and no_such_variable == '1'", False),
        ("'docs' in dependency_groups and platform_version == 'this or (that'", False),
        ("platform_version == \"'docs' in dependency_groups\"", True),
        ("os_name in dependency_groups", True),
        ("('docs' in dependency_groups", True),
        pytest.param(DEEP_MARKER, True, id="too deep to parse"),
    ],
)
def test_only_a_group_that_is_not_installed_rules_a_marker_out(marker, can_apply):
    assert can_apply_with_groups(marker, frozenset({"base-group"})) is can_apply


@pytest.mark.parametrize("sample", ["npm", "cargo", "go", "uv", "poetry", "pdm", "pylock", "pipenv"])
def test_a_lockfile_with_common_markers_does_not_load_packaging(project, sample):
    files = {path: as_bytes(content) for path, content in SAMPLES[sample].items()}
    marker = b"; python_version < '3.12' and sys_platform != 'win32'"
    project.write({path: data.replace(b"Zq_Core >=1", b"Zq_Core >=1" + marker) for path, data in files.items()})
    program = "import sys; from licet.cli import main; main(['check', '--offline']); print(*sys.modules)"
    environment = {"HOME": str(project.home)}
    output = subprocess.check_output([sys.executable, "-c", program], cwd=project.root, env=environment, text=True)
    assert "licet.pipeline" in output.split()
    assert "packaging.utils" not in output.split()  # each of its parsers imports this module


def test_a_valid_requirement_has_the_parts_that_packaging_finds():
    rng = random.Random(1)
    pieces = ["Zq_Lib", ".", "-", " ", "(", ")", ">=1.0", "== 2.*", ",", "<3", "[fast]", "[b, a]", "; os_name == 'nt'"]
    pieces += [" @ https://files.example.test/a;b.zip ", "===1"]
    compared = 0
    for _ in range(6000):
        text = "zq" + "".join(rng.choices(pieces, k=rng.randint(0, 5)))
        try:
            expected = Requirement(text)
        except InvalidRequirement:
            continue
        found = parse_requirement(text)
        assert (found.name, set(found.extras)) == (python_name(expected.name), expected.extras), text
        assert (found.url, bool(found.marker)) == (expected.url or "", bool(expected.marker)), text
        if "===" not in text:  # it takes any text for a version
            assert SpecifierSet(found.specifier) == expected.specifier, text
        compared += 1
    assert compared > 1000
