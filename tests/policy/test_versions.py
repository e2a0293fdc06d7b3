import pytest

from licet.policy.versions import VersionRange


@pytest.mark.parametrize(
    ("text", "inside", "outside"),
    [
        (">=1, <3", ["1", "1.0.0", "v2.9.9", "2.0.0-beta.1"], ["0.9", "1.0.0-rc.1", "3.0.0", "3.0.0-beta", "1a2b3c4d"]),
        (">=1.2 <1.10", ["1.9.0"], ["1.10.0"]),
        ("^0.2.3", ["0.2.9"], ["0.3.0", "0.2.2"]),
        ("~1.2.3", ["1.2.9"], ["1.3.0"]),
        ("~=1.4", ["1.9"], ["2.0"]),
        ("1.x || 3.1.*", ["1.5.0", "3.1.2"], ["2.0.0", "3.2.0"]),
        ("!=1.5, >1", ["1.0.post1", "1!0.1"], ["1.5.0", "1.0"]),
        (">1.*, <=3.x", ["2.0.0", "3.9"], ["1.5.0", "4.0.0"]),
        ("1.2.0", ["1.2", "1.2.0+build"], ["1.2.1"]),
        ("<1.0rc2", ["1.0rc1", "1.0b3", "1.0.dev1"], ["1.0rc10", "1.0"]),
    ],
)
def test_version_ranges(text, inside, outside):
    assert [version for version in inside + outside if version in VersionRange(text)] == inside
