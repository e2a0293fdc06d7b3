"""A large lockfile's plan comes from the store for as long as nothing could change it."""

import pytest

from tests.ecosystems.cargo.projects import Shop, policy, shipped

UI = '[dependencies]\nzq-gpl = { version = "1", optional = true }\n[features]\nfancy = ["dep:zq-gpl"]\n'
FILLERS = {f"zq-n{number:02}": "" for number in range(45)}
CRATES = {"zq-ui": UI, "zq-gpl": "", **FILLERS}
ASKED = "[dependencies]\n" + "".join(f'{name} = "1"\n' for name in FILLERS)
PLAIN = Shop(ASKED + 'zq-ui = "1"\n', CRATES)
FANCY = Shop(ASKED + 'zq-ui = { version = "1", features = ["fancy"] }\n', CRATES)
PLANNER = "licet.ecosystems.cargo.features"


@pytest.fixture
def env(registry, tmp_path):
    return PLAIN.publish(registry) | {"LICET_CACHE_DIR": str(tmp_path / "store"), "PYTHONPROFILEIMPORTTIME": "1"}


def test_a_second_run_gives_the_same_without_planning(project, env):
    first = project.write(PLAIN.files | policy()).check(offline=False, env=env)
    second = project.check(env=env)
    assert (PLANNER in first.stderr, PLANNER in second.stderr) == (True, False)
    assert shipped(second) == shipped(first) == dict.fromkeys([*FILLERS, "zq-ui"], "runtime")
    assert second.packages["zq-gpl@1.0.0"]["note"] == first.packages["zq-gpl@1.0.0"]["note"]


def test_a_feature_that_is_turned_on_counts_though_the_lockfile_is_the_same(project, env):
    assert PLAIN.lock == FANCY.lock
    assert project.write(PLAIN.files | policy()).check(offline=False, env=env).returncode == 0
    assert project.write(FANCY.files).check(offline=False, env=env).returncode == 1


def store_a_partial_plan(project, env):
    """Makes a store that lacks the manifest of zq-ui, and then a plan from it."""
    small = Shop('[dependencies]\nzq-n00 = "1"\n', {"zq-n00": ""})
    project.write({f"small/{name}": text for name, text in small.files.items()}).check("small", offline=False, env=env)
    project.write(PLAIN.files | policy())
    runs = [project.check("Cargo.lock", env=env) for _ in range(2)]
    assert [(PLANNER in done.stderr, "zq-gpl" in shipped(done)) for done in runs] == [(True, True), (False, True)]


def test_a_plan_alone_makes_no_store(project, env, tmp_path):
    assert "zq-gpl" in shipped(project.write(PLAIN.files | policy()).check(env=env))
    assert not (tmp_path / "store").exists()


def test_a_plan_that_lacked_manifests_gives_way_once_they_can_be_had(project, env):
    store_a_partial_plan(project, env)
    assert "zq-gpl" not in shipped(project.check(offline=False, env=env))


def test_a_plan_that_lacked_manifests_gives_way_to_those_that_another_project_fetched(project, env):
    store_a_partial_plan(project, env)
    project.write({f"other/{name}": text for name, text in PLAIN.files.items()})
    project.check("other", offline=False, env=env)
    assert "zq-gpl" not in shipped(project.check("Cargo.lock", env=env))


def test_crates_that_are_vendored_since_are_read(project, env):
    assert project.write(PLAIN.files | policy()).check(offline=False, env=env).returncode == 0
    path = "vendor/zq-ui/Cargo.toml"
    project.write(PLAIN.vendor | {path: PLAIN.vendor[path].replace("fancy", "default")})
    assert project.check(env=env).returncode == 1


def test_verify_takes_no_plan_from_the_store(project, env):
    project.write(PLAIN.files | policy()).check(offline=False, env=env)
    assert PLANNER in project.check("--verify", offline=False, env=env).stderr
