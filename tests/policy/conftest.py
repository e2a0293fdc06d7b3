import pytest

from licet.expressions import parse
from licet.fs.files import Folder
from licet.model.diagnostics import Location
from licet.model.packages import Package
from licet.policy import Engine, Subject, load_policy
from tests.support import samples


@pytest.fixture
def load(project):
    def load(tables="", **keys):
        project.write(samples.policy(tables, **keys))
        return load_policy(Folder(project.root), "licet.toml")

    return load


@pytest.fixture
def verdict():
    def verdict(policy, expression, name="chart", version="1.0.0"):
        package = Package("npm", name, version, Location("package-lock.json"))
        subject = Subject(parse(expression).tree, waivers=policy.waivers_for(package))
        return Engine(policy, policy.outbound).judge([subject]).by_subject[subject].verdict

    return verdict
