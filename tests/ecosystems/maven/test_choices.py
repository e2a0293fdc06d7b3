import pytest

from licet.ecosystems.maven.choices import offers_a_choice
from licet.parsing.xml import parse_xml
from tests.ecosystems.maven.poms import repository, tags

NAMES = ["EPL-2.0", "LGPL-2.1-only"]


def offers(comment, names=NAMES):
    return offers_a_choice(parse_xml(tags(licenses=tags(license=tags(comments=comment))), "pom", "licenses"), names)


@pytest.mark.parametrize(
    "comment",
    [
        "Zq is dual-licensed.",
        "You may choose the license that suits you.",
        "Available under either the EPL or the LGPL.",
        "EPL or LGPL,\n  at your option",
        "Zq can be used under any of the following licenses",
        "Alternatively, it may be used under the LGPL.",
    ],
)
def test_words_that_offer_a_choice(comment):
    assert offers(comment)


@pytest.mark.parametrize(
    "comment",
    [
        "A business-friendly license",
        "Under the terms of either version 2.1 of the License, or (at your option) any later version.",
        "Zq is not dual-licensed.",
        "The parser files are dual-licensed.",
        "Includes Zr, which is available under either license.",
    ],
)
def test_words_that_do_not(comment):
    assert not offers(comment)


def test_names():
    assert offers("", ["EPL-2.0", "or LGPL-2.1-only"])
    assert offers("", ["EPL 2.0 (dual license)", "LGPL 2.1 or later (dual license)"])
    assert not offers("", ["Dual license: CDDL or GPL", "MIT"])
    assert not offers("dual-licensed", [*NAMES, "MIT"])


def test_a_choice_holds_under_a_policy_file(bench):
    listed = "<!-- Users can choose one. -->" + "".join(tags(license=tags(name=name)) for name in NAMES)
    bench.write_home(
        {f".m2/repository{path}": text for path, text in repository({"a:1": tags(licenses=listed)}).items()}
    )
    bench.write({"licet.toml": 'allow = ["EPL-2.0"]', "gradle.lockfile": "test.example:a:1=runtimeClasspath\nempty=\n"})
    [package] = bench.project.check().packages.values()
    assert (package["expression"], package["verdict"]) == ("EPL-2.0 OR LGPL-2.1-only", "allowed")
