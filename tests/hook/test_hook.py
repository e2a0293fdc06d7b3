"""`licet hook`, called as pre-commit calls it."""

import json

import pytest

from tests.support.samples import npm, policy

POLICY = policy(allow=["MIT", "ISC"])
OLD = {"zq-base@1.0.0": "ISC", "zq-legacy@1.0.0": "AGPL-3.0-only"}
CHART = {"zq-chart@2.1.0": "GPL-3.0-only"}
LOCKFILE = "package-lock.json"


def stage(project, files):
    project.write(files).git("add", "--", *files)
    return list(files)


def hook(project, *arguments, env=None):
    """The result also has `blocked`, the names that block, and `lockfiles`, those that were judged."""
    done = project.licet("hook", "--offline", "--format", "json", *arguments, env=env)
    report = json.loads(done.stdout or '{"packages": [], "projects": []}')
    done.blocked = sorted(package["name"] for package in report["packages"] if package["blocking"])
    done.lockfiles = [entry["lockfile"] for entry in report["projects"]]
    return done


def between(start, end):
    return {"PRE_COMMIT_FROM_REF": start, "PRE_COMMIT_TO_REF": end}


@pytest.fixture
def shop(project):
    """A repository that has one old finding."""
    project.commit(POLICY | npm(OLD))
    return project


def test_only_what_the_commit_adds_blocks(shop):
    assert hook(shop, *stage(shop, npm(OLD | {"zq-fine@1.0.0": "MIT"}))).returncode == 0
    done = hook(shop, *stage(shop, npm(OLD | CHART)))
    assert (done.returncode, done.blocked) == (1, ["zq-chart"])


@pytest.mark.parametrize("names", [[], [LOCKFILE], ["licet.toml"], ["./package.json"]])
def test_names_that_did_not_change_ask_for_everything(shop, names):
    assert hook(shop, *names).blocked == ["zq-legacy"]


def test_all_files_judges_everything_while_the_lockfile_is_being_edited(shop):
    assert hook(shop, "licet.toml", *stage(shop, npm(OLD | CHART))).blocked == ["zq-chart", "zq-legacy"]


def test_the_first_commit_is_judged_whole(project):
    project.git("init", "--quiet")
    assert hook(project, *stage(project, POLICY | npm(OLD))).blocked == ["zq-legacy"]


def test_a_file_is_judged_with_the_lockfiles_that_it_governs(project):
    extends = {"api/licet.toml": 'extends = "../rules/org.toml"\n', "rules/org.toml": POLICY["licet.toml"]}
    project.commit(POLICY | npm(OLD, folder="web/") | npm(OLD, folder="api/") | extends)

    def judged(path, text):
        lockfiles = hook(project, *stage(project, {path: text})).lockfiles
        project.commit()
        return lockfiles

    assert judged("web/packages/ui/package.json", "{}") == ["web/package-lock.json"]
    assert judged("web/licet.toml", 'allow = ["ISC"]') == ["web/package-lock.json"]
    assert judged("rules/org.toml", 'allow = ["ISC"]') == ["api/package-lock.json"]
    assert judged("ruff.toml", "") == []


def test_untracked_installed_and_excluded_lockfiles_are_left_out(shop):
    shop.write(npm(CHART, folder="scratch/"))
    files = policy(allow=["MIT", "ISC"], exclude=["samples"]) | npm(CHART, folder="samples/")
    done = hook(shop, *stage(shop, files | npm(CHART, folder="node_modules/zq-a/")))
    assert (done.returncode, done.lockfiles) == (0, [LOCKFILE])


def test_all_files_says_which_lockfiles_are_untracked_and_needs_one_that_is_not(shop):
    shop.write(npm(CHART, folder="scratch/"))
    done = hook(shop, "licet.toml", LOCKFILE)
    assert (done.blocked, "scratch/package-lock.json: git does not track" in done.stderr) == (["zq-legacy"], True)

    shop.git("rm", "--quiet", "--cached", LOCKFILE)
    assert hook(shop, "package.json").returncode == 2


def test_a_file_name_is_never_taken_for_a_flag(shop):
    names = stage(shop, {"--policy=loose.toml": "", "loose.toml": 'unlisted = "allow"'} | npm(CHART, folder="-web/"))
    assert hook(shop, *names).blocked == ["zq-chart"]


def test_a_tighter_policy_blocks_on_what_it_newly_denies(shop):
    assert hook(shop, *stage(shop, policy(allow=["MIT"]))).blocked == ["zq-base"]


def test_a_looser_policy_is_not_blocked_by_old_findings(shop):
    assert hook(shop, *stage(shop, policy(allow=["MIT", "ISC", "Zlib"]))).returncode == 0


def test_a_lockfile_that_is_no_longer_excluded_is_judged_whole(project):
    project.commit(policy(allow=["ISC"], exclude=["web"]) | npm(OLD, folder="web/"))
    assert hook(project, *stage(project, policy(allow=["ISC"]))).blocked == ["zq-legacy"]


def test_a_deleted_policy_counts_although_pre_commit_does_not_name_it(project):
    project.commit(policy(allow=["GPL-3.0-only"]) | npm(CHART))
    project.git("rm", "--quiet", "licet.toml")
    assert hook(project, *stage(project, {"ruff.toml": ""})).blocked == ["zq-chart"]


def test_a_broken_policy_blocks_and_the_commit_that_mends_it_does_not(project):
    project.commit(POLICY | npm({"zq-base@1.0.0": "ISC"}))
    done = hook(project, *stage(project, policy(alow=["ISC"])))
    assert (done.returncode, "alow" in done.stdout + done.stderr) == (2, True)
    project.commit()
    assert hook(project, *stage(project, POLICY)).returncode == 0


def test_a_merge_is_blocked_only_by_what_neither_side_had(shop):
    shop.git("switch", "--quiet", "--create", "topic")
    shop.commit(npm(OLD | CHART))
    shop.git("switch", "--quiet", "main")
    shop.git("merge", "--quiet", "--no-ff", "--no-commit", "topic")
    assert hook(shop, LOCKFILE).returncode == 0
    assert hook(shop, *stage(shop, npm(OLD | CHART | {"zq-extra@1.0.0": "BUSL-1.1"}))).blocked == ["zq-extra"]


def test_a_ref_range_is_compared_from_where_it_forked(shop):
    shop.git("switch", "--quiet", "--create", "topic")
    shop.commit(npm(OLD | CHART))
    shop.git("switch", "--quiet", "main")
    shop.commit(npm({"zq-base@1.0.0": "ISC"}))
    shop.git("switch", "--quiet", "topic")
    shop.commit()
    assert hook(shop, LOCKFILE, env=between("main", "HEAD")).blocked == ["zq-chart"]


def test_a_range_is_judged_at_its_end_whatever_is_checked_out(shop):
    shop.git("switch", "--quiet", "--create", "topic")
    shop.commit(npm(OLD | CHART))
    shop.git("switch", "--quiet", "main")

    assert hook(shop, LOCKFILE, env=between("main", "topic")).blocked == ["zq-chart"]
    assert shop.git("status", "--porcelain") == ""


def test_checks_flags_apply(shop):
    first = shop.git("rev-parse", "HEAD")
    shop.commit(npm(OLD | CHART) | {"loose.toml": 'unlisted = "allow"'})

    assert hook(shop, "--base", first, LOCKFILE, "licet.toml").blocked == ["zq-chart"]
    assert hook(shop, "--fail-on", "never", LOCKFILE).returncode == 0
    assert hook(shop, "--policy", "loose.toml", LOCKFILE).returncode == 0
    assert hook(shop, "--policy", "loose.toml", *stage(shop, {"loose.toml": 'deny = ["ISC"]'})).blocked == ["zq-base"]


def test_a_manifest_without_a_lockfile_is_not_passed_over_in_silence(project):
    project.commit()
    done = hook(project, *stage(project, {"package.json": npm(CHART)["package.json"]}))
    assert (done.returncode, "package.json" in done.stderr) == (0, True)


def test_a_repository_without_a_lockfile_cannot_be_checked(project):
    project.commit(POLICY)
    assert hook(project, "licet.toml").returncode == 2


def test_a_hook_of_ones_own_can_run_check(project):
    project.git("init", "--quiet")
    stage(project, POLICY | npm(OLD))
    assert project.check("--base", "HEAD").packages["zq-legacy@1.0.0"]["blocking"]

    project.commit()
    stage(project, npm(OLD | CHART))
    for names in ([], [LOCKFILE]):
        done = project.check("--base", "HEAD", *names, env={"GIT_INDEX_FILE": ".git/index"})
        assert (done.returncode, [name for name, p in done.packages.items() if p["blocking"]]) == (1, list(CHART))


def test_what_another_branch_published_still_blocks_a_push_to_main_and_a_named_range(shop):
    start = shop.git("rev-parse", "HEAD")
    shop.git("update-ref", "refs/remotes/origin/main", start)
    shop.git("update-ref", "refs/remotes/origin/topic", shop.commit(npm(OLD | CHART)))

    def pushed_to(branch):
        push = {"PRE_COMMIT_REMOTE_NAME": "origin", "PRE_COMMIT_REMOTE_BRANCH": f"refs/heads/{branch}"}
        return hook(shop, LOCKFILE, env=between(start, "HEAD") | push).blocked

    assert (pushed_to("main"), pushed_to("other")) == (["zq-chart"], [])
    assert hook(shop, LOCKFILE, env=between(start, "HEAD")).blocked == ["zq-chart"]


def test_a_path_through_a_linked_folder_is_checked(shop, tmp_path):
    stage(shop, npm(CHART, folder="web/"))
    (shop.root / "alias").symlink_to("web")
    (tmp_path / "link").symlink_to(shop.root)
    for path in (f"alias/{LOCKFILE}", "alias", tmp_path / "link/web" / LOCKFILE):
        assert hook(shop, path).blocked == ["zq-chart"]


def test_a_path_outside_the_repository_is_an_error(shop):
    done = hook(shop, f"../{LOCKFILE}")
    assert (done.returncode, "leads out of the repository" in done.stderr) == (2, True)


@pytest.mark.parametrize(("names", "old"), [([LOCKFILE, "package.json"], []), ([], ["zq-legacy"])])
def test_the_index_is_judged_when_no_runner_sets_edits_aside(shop, names, old):
    stage(shop, npm(OLD | CHART))
    shop.write(npm(OLD))
    assert hook(shop, *names).blocked == ["zq-chart", *old]

    stage(shop, npm(OLD | {"zq-fine@1.0.0": "MIT"}))
    shop.write(npm(OLD | CHART))
    assert hook(shop, *names).blocked == old
    assert (shop.root / LOCKFILE).read_text() == npm(OLD | CHART)[LOCKFILE]


@pytest.mark.parametrize("flags", [[], ["--policy", "licet.toml"]])
def test_an_unstaged_exception_does_not_excuse_the_commit(shop, flags):
    names = stage(shop, npm(OLD | CHART))
    shop.write(policy(unlisted="allow"))
    assert hook(shop, *flags, *names).blocked == ["zq-chart"]


def test_pre_commits_all_files_means_the_disk(shop):
    stage(shop, npm(OLD | {"zq-fine@1.0.0": "MIT"}))
    shop.write(npm(OLD | CHART))
    assert hook(shop, "licet.toml", LOCKFILE, env={"PRE_COMMIT": "1"}).blocked == ["zq-chart", "zq-legacy"]


def test_an_unreadable_snapshot_still_gives_a_json_report(shop):
    names = stage(shop, npm(OLD | {"zq-unstated@1.0.0": None}) | {"licet.lock": "<<<<<<< HEAD\n"})
    done = hook(shop, *names)
    errors = [each for each in json.loads(done.stdout)["diagnostics"] if each["level"] == "error"]
    assert (done.returncode, [each["location"]["path"] for each in errors]) == (2, ["licet.lock"])


@pytest.mark.parametrize(
    ("keys", "expected"), [({}, (0, True)), ({"unchecked": "fail"}, (2, True)), ({"exclude": ["api"]}, (0, False))]
)
def test_a_file_that_cannot_be_judged_fails_the_commit_only_if_the_policy_says_so(shop, keys, expected):
    shop.commit(policy(allow=["MIT"], **keys))
    done = hook(shop, *stage(shop, {"api/requirements.txt": "zq-unknown==1.0\n"}))
    assert (done.returncode, "api/requirements.txt" in done.stderr) == expected, done.stderr


def installed(folder):
    """A project with no lockfile, which is judged by what it has installed."""
    package = {"name": "zq-chart", "version": "2.1.0", "license": "GPL-3.0-only"}
    return {f"{folder}/node_modules/zq-chart/package.json": json.dumps(package)}


@pytest.mark.parametrize(("folder", "expected"), [("web", ["zq-chart"]), ("tests/fixtures/web", [])])
def test_a_manifest_without_a_lockfile_is_judged_unless_it_is_a_fixture(project, folder, expected):
    project.commit()
    project.write(installed(folder))
    done = hook(project, *stage(project, {f"{folder}/package.json": npm(CHART)["package.json"]}))
    assert (done.returncode, done.blocked) == (len(expected), expected), done.stderr


def test_a_file_that_requirements_include_is_judged_against_the_base(project):
    for name, license in (("zq_legacy", "AGPL-3.0-only"), ("zq_chart", "GPL-3.0-only")):
        metadata = f"Metadata-Version: 2.4\nName: {name}\nVersion: 1.0\nLicense-Expression: {license}\n"
        project.write({f".venv/lib/python3.12/site-packages/{name}-1.0.dist-info/METADATA": metadata})
    files = {"requirements.txt": "-r shared/base.txt\n", "shared/base.txt": "zq-legacy==1.0\n"}
    project.commit(POLICY | files | {".gitignore": ".venv\n", ".venv/pyvenv.cfg": ""})

    done = hook(project, *stage(project, {"shared/base.txt": "zq-legacy==1.0\nzq-chart==1.0\n"}))
    assert (done.lockfiles, done.blocked) == (["requirements.txt"], ["zq-chart"]), done.stderr
