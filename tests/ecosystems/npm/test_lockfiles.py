import pytest

from tests.lockfiles.reading import by_label, origins, problems, read, refusal, required_at, routes, scopes, text_at
from tests.lockfiles.samples import SAMPLES

NODE = ["npm", "npm_1", "pnpm", "pnpm_6", "pnpm_5", "yarn", "yarn_berry", "bun"]


def npm(entries, **root):
    entries = {f"node_modules/{key}": entry for key, entry in entries.items()}
    return {"package-lock.json": {"lockfileVersion": 3, "packages": {"": {"name": "shop", **root}, **entries}}}


def edited(sample, path, old, new):
    assert old in SAMPLES[sample][path]
    return SAMPLES[sample] | {path: SAMPLES[sample][path].replace(old, new)}


@pytest.mark.parametrize("sample", NODE)
def test_every_format_gives_the_same_project(sample):
    lockfile = read(SAMPLES[sample])
    fork = "fork@github:acme/fork#0a1b2c3" if sample in ("npm_1", "bun") else "fork@3.0.0"
    assert routes(lockfile) == {
        "core@1.0.0": "runtime direct",
        "util@1.0.0": "runtime core@1.0.0",
        "@zq/real@2.0.0": "runtime direct",
        fork: "runtime direct",
        "draw@1.0.0": "runtime direct",
        "tool@1.0.0": "dev direct",
        "util@2.0.0": "dev tool@1.0.0",
    }
    kind, url, commit = origins(lockfile)["fork"]
    assert (kind, url.rpartition("github.com")[2], commit) == ("git", "/acme/fork.git", "0a1b2c3")
    assert (lockfile.ecosystem, lockfile.project, lockfile.diagnostics) == ("npm", "shop", ())
    assert text_at(SAMPLES[sample], lockfile.own_license.location) == '"license": "MIT",'
    assert required_at(SAMPLES[sample], "@zq/real@2.0.0") == ("package.json", '"nick": "npm:@zq/real@2",')
    assert required_at(SAMPLES[sample], "util@2.0.0") == ("package.json", '"tool": "^1.0.0"')


@pytest.mark.parametrize(("sample", "scope"), [(sample, "runtime" if "yarn" in sample else "dev") for sample in NODE])
@pytest.mark.parametrize("manifest", [None, "{", "[]"])
def test_a_lockfile_is_read_without_a_usable_manifest(sample, scope, manifest):
    files = {path: content for path, content in (SAMPLES[sample] | {"package.json": manifest}).items() if content}
    lockfile = read(files)
    assert len(lockfile.packages) == 7
    assert routes(lockfile)["util@2.0.0"] == f"{scope} tool@1.0.0"
    assert by_label(lockfile)["tool@1.0.0"].required_by is None
    assert [problem[:2] for problem in problems(lockfile)] == [("warning", "unreadable-manifest")] * bool(manifest)


@pytest.mark.parametrize("sample", NODE)
def test_a_dependency_that_is_not_locked_yet_is_reported(sample):
    manifest = SAMPLES[sample]["package.json"]
    lockfile = read(SAMPLES[sample] | {"package.json": manifest | {"devDependencies": {"added": "1"}}})
    assert problems(lockfile) == [("warning", "outdated-lockfile", "package.json")]


@pytest.mark.parametrize(
    ("resolved", "origin"),
    [
        ("https://n.example.test/@zq/a/-/a-1.0.0.tgz", ("registry", "https://n.example.test")),
        ("https://u:p@n.example.test/r/@zq%2fa/-/a-1.0.0.tgz?x=1", ("registry", "https://n.example.test/r")),
        ("https://n.example.test/api/@zq/a/-/@zq/a-1.0.0.tgz", ("registry", "https://n.example.test/api")),
        ("https://n.example.test/download/@zq/a/1.0.0/0a1b", ("registry", "https://n.example.test")),
        ("https://n.example.test/@zq/b/-/b-1.0.0.tgz", ("archive", "https://n.example.test/@zq/b/-/b-1.0.0.tgz")),
        ("https://n.example.test/@zq/a/-/a-2.0.0.tgz", ("archive", "https://n.example.test/@zq/a/-/a-2.0.0.tgz")),
        ("https://x.example.test/a.tgz?id=1&token=secret", ("archive", "https://x.example.test/a.tgz?id=1")),
        ("git+https://x:secret@git.example.test/a.git#0a1", ("git", "https://git.example.test/a.git", "0a1")),
        ("git+ssh://git:secret@git.example.test/a.git#0a1", ("git", "ssh://git@git.example.test/a.git", "0a1")),
        ("https://x.example.test?token=secret", ("archive", "https://x.example.test")),
        ("gitlab:acme/a#0a1", ("git", "https://gitlab.com/acme/a.git", "0a1")),
        ("file:packs/a.tgz", ("file", "packs/a.tgz")),
    ],
)
def test_origins(resolved, origin):
    assert origins(read(npm({"@zq/a": {"version": "1.0.0", "resolved": resolved}}))) == {"@zq/a": origin}


def test_the_tarball_of_a_scoped_namesake_is_not_the_package():
    resolved = "https://n.example.test/@other/a/-/a-1.0.0.tgz"
    assert origins(read(npm({"a": {"version": "1.0.0", "resolved": resolved}}))) == {"a": ("archive", resolved)}


def test_credentials_leave_a_version_that_is_an_address():
    entries = {"a": {"version": "https://user:secret@x.example.test/a.tgz"}}
    [package] = read({"package-lock.json": {"lockfileVersion": 1, "dependencies": entries}}).packages
    assert package.version == package.origin.url == "https://x.example.test/a.tgz"


def test_copies_merge_but_other_sources_stay_apart():
    tarball = "://n.example.test/a/-/a-1.0.0.tgz"
    copies = [{"inBundle": True}, {"dev": True, "license": "ISC"}, {"resolved": f"http{tarball}"}]
    copies += [{"resolved": f"https{tarball}", "integrity": "sha512-a"}, {"resolved": "github:acme/a#0a1"}]
    entries = {f"p{index}/node_modules/a": {"version": "1.0.0"} | copy for index, copy in enumerate(copies)}
    merged, fork = read(npm(entries)).packages
    assert (merged.origin.url, merged.scope, merged.checksum) == ("https://n.example.test", "runtime", "sha512-a")
    assert (len(merged.installed_at), merged.declared.claims[0].text) == (4, "ISC")
    assert (fork.origin.kind, fork.declared) == ("git", None)


def test_copies_that_disagree_on_the_license_are_not_believed():
    entries = {"a": {"version": "1", "license": "MIT"}, "b/node_modules/a": {"version": "1", "license": "GPL-3.0"}}
    lockfile = read(npm(entries))
    assert [package.declared for package in lockfile.packages] == [None]
    assert [problem[1] for problem in problems(lockfile)] == ["conflicting-entries"]


def test_a_package_that_is_only_bundled_has_no_registry():
    assert origins(read(npm({"a": {"version": "1", "inBundle": True}}))) == {"a": ("bundled",)}


def test_the_license_line_is_not_that_of_a_dependency_named_license():
    files = npm({"a": {"dependencies": {"license": "1"}, "license": [{"type": "ISC"}, "MIT"]}, "license": {}})
    declared = read(files).packages[0].declared
    assert [claim.text for claim in declared.claims] == ["ISC", "MIT"]
    assert text_at(files, declared.location) == '"license": ['


def test_a_runtime_chain_goes_before_a_shorter_dev_one():
    entries = {"a": {"version": "1", "dependencies": {"b": "1"}}, "b": {"version": "1"}}
    lockfile = read(npm(entries, dependencies={"a": "1"}, devDependencies={"b": "1"}))
    assert routes(lockfile)["b@1"] == "runtime direct a@1"


def test_a_dev_flag_does_not_hide_a_package_that_a_shipped_one_needs():
    dev = {"version": "1", "dev": True}
    entries = {"a": dev | {"dependencies": {"b": "1"}}, "b": dev | {"peerDependencies": {"c": "1"}}, "c": dev}
    assert scopes(read(npm(entries, dependencies={"a": "1"}))) == {"a@1": "runtime", "b@1": "runtime", "c@1": "dev"}


def test_a_dependency_that_only_package_json_has_moved_out_of_dev_is_runtime():
    manifest = {"dependencies": {"tool": "^1.0.0"}}
    found = scopes(read(SAMPLES["npm"] | {"package.json": manifest}))
    assert (found["tool@1.0.0"], found["util@2.0.0"]) == ("runtime", "runtime")


def test_version_1_does_not_ship_the_dev_dependencies_of_a_folder():
    entries = {"own": {"version": "file:own", "requires": {"a": "1"}}, "a": {"version": "1", "dev": True}}
    assert scopes(read({"package-lock.json": {"lockfileVersion": 1, "dependencies": entries}})) == {"a@1": "dev"}


@pytest.mark.parametrize(("folder", "count"), [("", 1), ("packages/ui", 1), ("../outside", 0)])
def test_npm_reports_what_a_member_needs_and_has_no_entry(folder, count):
    lockfile = read({"package-lock.json": {"lockfileVersion": 3, "packages": {folder: {"dependencies": {"a": "1"}}}}})
    assert problems(lockfile) == [("warning", "outdated-lockfile", "package-lock.json:4")] * count


def test_bun_reports_what_a_member_needs_and_has_no_entry():
    lock = {"lockfileVersion": 1, "workspaces": {"ui": {"name": "ui", "dependencies": {"a": "1"}}}, "packages": {}}
    assert problems(read({"bun.lock": lock})) == [("warning", "outdated-lockfile", "bun.lock:4")]


def test_pnpm_may_leave_links_out():
    assert problems(read(SAMPLES["pnpm"] | {"package.json": {"dependencies": {"near": "link:../near"}}})) == []


def test_credentials_leave_a_message():
    key = "a@https://u:secret@x.example.test/a.tgz, a@patch:a@https%3A//u%3Asecret@x.example.test?token=secret"
    message = read({"yarn.lock": f'__metadata:\n  version: 8\n"{key}":\n'}).diagnostics[0].message
    assert message.count("https://x.example.test") == 2
    assert "secret" not in message


def test_npm_judges_a_fetched_package_wherever_it_lies():
    fetched = {"version": "1", "resolved": "https://n.example.test/b/-/b-1.tgz"}
    entries = {"node_modules\\a": {"version": "1"}, "libs/b": fetched, "libs/own": {"version": "1"}}
    assert list(by_label(read({"package-lock.json": {"lockfileVersion": 3, "packages": entries}}))) == ["a@1", "b@1"]


def test_odd_entries_hide_no_others():
    lockfile = read(npm({"a": 7, "b": {"version": 7, "dependencies": []}, "c": {"version": "1"}}))
    assert list(by_label(lockfile)) == ["b@", "c@1"]
    assert problems(lockfile) == [("error", "unreadable-entry", "package-lock.json:7")]


def test_a_repeated_key_is_an_error():
    text = '{"lockfileVersion": 3, "packages": {\n"node_modules/a": {"version": "1"},\n"node_modules/a": {}}}'
    assert problems(read({"package-lock.json": text})) == [("error", "unreadable-entry", "package-lock.json:3")]


def test_a_shrinkwrap_file_from_before_npm_5():
    assert routes(read({"npm-shrinkwrap.json": {"dependencies": {"a": {"version": "1"}}}})) == {"a@1": "runtime direct"}


def test_pnpm_reads_the_document_for_pnpm_itself_too():
    first = """
        ---
        lockfileVersion: '9.0'
        importers:
          .:
            packageManagerDependencies:
              pnpm: {specifier: 12.0.0, version: 12.0.0}
        packages:
          pnpm@12.0.0:
            resolution: {integrity: sha512-p}
        snapshots:
          pnpm@12.0.0: {}
        ---"""
    files = SAMPLES["pnpm"] | {"pnpm-lock.yaml": first + SAMPLES["pnpm"]["pnpm-lock.yaml"]}
    assert routes(read(files)) == routes(read(SAMPLES["pnpm"])) | {"pnpm@12.0.0": "dev direct"}


def test_pnpm_keeps_a_named_registry_apart_from_the_default_one():
    files = edited("pnpm", "pnpm-lock.yaml", "2.0.0", "work:1.0.0")
    settings = {"pnpm-workspace.yaml": "namedRegistries:\n  work: https://work.example.test/\n"}
    for more, address in (({}, "https://named-registry.invalid"), (settings, "https://work.example.test")):
        found = [each.origin.url for each in read(files | more).packages if each.label == "util@1.0.0"]
        assert found == [None, address]


def test_yarn_takes_any_version_for_a_range_only_if_resolutions_replaced_it():
    files = edited("yarn", "yarn.lock", 'util ">=1 <2"', 'util "^0.1"')
    assert problems(read(files)) == [("error", "unreadable-entry", "yarn.lock:3")]
    lockfile = read(files | {"package.json": files["package.json"] | {"resolutions": {"**/util": "2"}}})
    assert (routes(lockfile)["util@2.0.0"], lockfile.diagnostics) == ("runtime core@1.0.0", ())


def test_yarn_takes_any_version_for_a_range_that_a_merge_lost_and_says_so():
    lockfile = read(edited("yarn", "yarn.lock", 'util "2"', 'util "2"\n            core "1.x"'))
    assert problems(lockfile) == [("warning", "outdated-lockfile", "yarn.lock:26")]


@pytest.mark.parametrize(
    ("head", "resolved", "found"),
    [
        ('a@1, "a@npm:@zq/fork@1"', "https://n.example.test/@zq/fork/-/fork-1.tgz", "@zq/fork"),
        ('a@1, "a@file:libs/a"', "", None),
        ('a@1, "a@file:/shop/libs/a"', "file:libs/a", None),
        ('a@1, "a@file:a.tgz"', "file:a.tgz#0a1", "a"),
    ],
)
def test_yarn_judges_what_replaced_a_range(head, resolved, found):
    lockfile = read({"yarn.lock": f'{head}:\n  version "1"\n  resolved "{resolved}"\n'})
    assert [package.name for package in lockfile.packages] == [found] * bool(found)


@pytest.mark.parametrize("pattern", ["{apps,libs}/*", "{a{pps,ll},b}/{ui,cli}", "{a,b}" * 40])
def test_yarn_finds_members_by_patterns_with_braces(pattern):
    manifest = SAMPLES["yarn"]["package.json"] | {"workspaces": [pattern]}
    member = {"name": "ui", "dependencies": {"tool": "^1.0.0"}}
    files = SAMPLES["yarn"] | {"package.json": manifest, "apps/ui/package.json": member}
    assert scopes(read(files))["tool@1.0.0"] == "runtime"


@pytest.mark.parametrize(("optional", "scope"), [("false", "runtime"), ("true", "dev")])
def test_yarn_ships_a_dev_dependency_that_a_shipped_package_needs_as_a_peer(optional, scope):
    peers = f"peerDependencies: {{tool: '*'}}\n          peerDependenciesMeta: {{tool: {{optional: {optional}}}}}"
    assert scopes(read(edited("yarn_berry", "yarn.lock", "checksum: 10c0/c", peers)))["tool@1.0.0"] == scope


def test_yarn_knows_no_scopes_while_a_members_manifest_is_broken():
    manifest = SAMPLES["yarn"]["package.json"] | {"workspaces": ["ui"]}
    lockfile = read(SAMPLES["yarn"] | {"package.json": manifest, "ui/package.json": "{"})
    assert {package.scope for package in lockfile.packages} == {"runtime"}
    assert problems(lockfile) == [("warning", "unreadable-manifest", "ui/package.json:1")]


def test_deeply_nested_copies_find_the_nearest_one():
    keys = ["/node_modules/".join(["a"] * depth) for depth in range(1, 501)]
    entries = {key: {"version": str(depth), "peerDependencies": {"a": "*"}} for depth, key in enumerate(keys)}
    assert read(npm(entries, dependencies={"a": "0"})).packages[-1].via.depth == 499


def test_yarn_counts_what_a_missing_member_needs_as_runtime():
    manifest = {"workspaces": ["packages/*"], "devDependencies": {"core": "^1.0.0"}}
    found = routes(read(SAMPLES["yarn"] | {"package.json": manifest}))
    assert (found["core@1.0.0"], found["util@2.0.0"]) == ("dev direct", "runtime tool@1.0.0")


@pytest.mark.parametrize(
    ("files", "words"),
    [
        ({"package-lock.json": {"lockfileVersion": 4}}, "package-lock.json:2: unknown lockfile version '4'"),
        ({"package-lock.json": {"lockfileVersion": 3}}, "has no 'packages'"),
        ({"package-lock.json": {}}, "has no lockfileVersion"),
        ({"package-lock.json": "[]"}, "not a JSON object"),
        (edited("pnpm", "pnpm-lock.yaml", "'9.0'", "4.0"), "pnpm-lock.yaml:1: unknown lockfile version '4.0'"),
        (edited("yarn", "yarn.lock", "lockfile v1", "lockfile v7"), "unknown lockfile version '7'"),
        (edited("yarn_berry", "yarn.lock", "version: 8", "version: 99"), "yarn.lock:1: unknown lockfile version '99'"),
        (edited("bun", "bun.lock", 'Version": 1', 'Version": 99'), "bun.lock:3: unknown lockfile version '99'"),
    ],
)
def test_refusals(files, words):
    assert words in refusal(files)


@pytest.mark.parametrize("scope", ["@other/.", "@other/", "%40other/%2e", "x\\@other", "@other/x/.."])
def test_no_spelling_of_a_path_hides_a_scope(scope):
    resolved = f"https://n.example.test/{scope}/a/-/a-1.0.0.tgz"
    assert origins(read(npm({"a": {"version": "1.0.0", "resolved": resolved}})))["a"][0] == "archive"


@pytest.mark.parametrize("sample", ["pnpm", "pnpm_6", "pnpm_5"])
def test_pnpm_goes_by_the_key_and_judges_a_version_field_too(sample):
    fields = "sha512-u}\n            name: other\n            version: 1.0.1"
    labels = by_label(read(edited(sample, "pnpm-lock.yaml", "sha512-u}", fields))).keys()
    assert labels == by_label(read(SAMPLES[sample])).keys() | {"util@1.0.1"}


@pytest.mark.parametrize("sample", ["npm", "pnpm", "pnpm_5", "yarn", "yarn_berry", "bun"])
@pytest.mark.parametrize(
    "overrides",
    [
        {"overrides": {"own": "$own"}},
        {"overrides": {"core": {"own@1": {".": "file:libs/own"}}}},
        {"resolutions": {"**/@zq/real/own": "portal:./libs/own"}},
        {"pnpm": {"overrides": {"core@>=1>own@>0 <2": "link:libs/own"}}},
    ],
)
def test_a_package_that_is_redirected_to_a_folder_is_judged_from_it(sample, overrides):
    files = SAMPLES[sample] | {"package.json": SAMPLES[sample]["package.json"] | overrides}
    assert [problem[1] for problem in problems(read(files))] == ["unchecked"]
    lockfile = read(files | {"libs/own/package.json": {"version": "4.0.0"}})
    assert (origins(lockfile)["own"], routes(lockfile)["draw@1.0.0"]) == (("file", "libs/own"), "runtime own@4.0.0")


@pytest.mark.parametrize("sample", NODE)
def test_the_projects_version(sample):
    manifest = SAMPLES[sample]["package.json"] | {"version": "2.1.0"}
    assert read(SAMPLES[sample] | {"package.json": manifest}).version == "2.1.0"


def test_npm_names_what_is_bundled_and_has_no_entry():
    lockfile = read(npm({"a": {"version": "1", "dependencies": {"b": "1"}, "bundleDependencies": ["b"]}}))
    assert "'a@1' bundles 'b'" in lockfile.diagnostics[0].message
