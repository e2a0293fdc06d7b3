"""Accuracy on real files: those of the packages that are installed to run these tests."""

import json
import shutil
from importlib.metadata import distributions

from licet.detection.filenames import LICENSE_HINT
from licet.expressions import category, parse, terms
from licet.model.purl import python_name

SITE = ".venv/lib/python3.11/site-packages"


def copy_environment(project):
    """Copies each distribution's metadata and license files into a project that locks them all."""
    locked = {}
    for distribution in distributions():
        name = python_name(distribution.metadata["Name"])
        if name == "licet" or name in locked:
            continue
        locked[name] = distribution.version
        for path in distribution.files or ():
            is_wanted = path.parts[0].endswith(".dist-info") or LICENSE_HINT.search(str(path))
            if is_wanted and ".." not in path.parts and path.name != "direct_url.json" and path.locate().is_file():
                target = project.root / SITE / path
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copyfile(path.locate(), target)
    entries = "".join(f'[[package]]\nname = "{name}"\nversion = "{version}"\n\n' for name, version in locked.items())
    project.write({"poetry.lock": f'{entries}[metadata]\nlock-version = "2.0"\n'})


def is_permissive(expression):
    return all(category(term) in ("permissive", "public-domain") for term in terms(parse(expression).tree))


def test_the_files_of_permissive_packages_confirm_what_they_declare(project):
    copy_environment(project)
    report = json.loads(project.licet("check", "--offline", "--deep", "--format", "json").stdout)
    permissive = [
        each for each in report["packages"] if each["licenses"] and is_permissive(each["licenses"][0]["expression"])
    ]
    with_text = [each for each in permissive if any(statement["type"] == "concluded" for statement in each["licenses"])]
    assert len(permissive) >= 30
    assert len(with_text) >= 0.9 * len(permissive)

    assert [each["name"] for each in permissive if not is_permissive(each["own_expression"])] == []
    assert [each["name"] for each in permissive if "NOASSERTION" in each["expression"]] == []
    assert len([each for each in permissive if each["unclear"]]) <= 0.05 * len(permissive)
    assert any(each["parts"] for each in permissive)
