"""Samples of the files that the fuzz target reads and the tests of lockfile layouts cannot take. The first is read."""

from tests.ecosystems.nuget.test_files import ASSETS
from tests.lockfiles.samples import SAMPLES

PYPROJECT = """
    [project]
    name = "shop"
    requires-python = ">=3.10"
    dependencies = ["core[fast]==1.0", "util>=1; os_name == 'nt'", "fork @ git+https://git.example.test/fork.git@0a1b"]
    optional-dependencies = { draw = ["draw==2"] }

    [dependency-groups]
    dev = ["tool==1.0", { include-group = "docs" }]
    docs = []

    [tool.poetry.dependencies]
    gen = { version = "^1.2", python = "<3.12" }
"""
SETUP_CFG = """
    [metadata]
    name = shop

    [options]
    install_requires =
        core==1.0

    [options.extras_require]
    draw = draw==2
"""
PNPM_5 = """
    lockfileVersion: 5.4
    specifiers:
      core: ^1.0.0
    dependencies:
      core: 1.0.0_util@1.0.0
    packages:
      /core/1.0.0_util@1.0.0:
        resolution: {integrity: sha512-c}
        dependencies:
          util: 1.0.0
      /util/1.0.0:
        resolution: {integrity: sha512-u}
"""

MORE_SAMPLES = [
    {"pyproject.toml": PYPROJECT},
    {"setup.cfg": SETUP_CFG},
    {"pnpm-lock.yaml": PNPM_5},
    {"project.assets.json": ASSETS},
    {"Shop.csproj": SAMPLES["nuget"]["Shop.csproj"], "obj/project.assets.json": ASSETS},
    {
        "package.json": {"dependencies": {"core": "1"}},
        "node_modules/core/package.json": {"name": "core", "version": "1.0.0", "dependencies": {"util": "1"}},
    },
]
