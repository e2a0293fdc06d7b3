import json

import pytest

from tests.support.bench import COMMIT, FORK, node_module, npm


@pytest.mark.parametrize(
    ("lockfile", "folder"),
    [
        ("pnpm-lock.yaml", "node_modules/.pnpm/@zq+a@1.0.0/node_modules/@zq/a"),
        ("pnpm-lock.yaml", "node_modules/.pnpm/@zq+a@1.0.0_peer@2.0.0/node_modules/@zq/a"),
        ("bun.lock", "node_modules/.bun/@zq+a@1.0.0+5a1b/node_modules/@zq/a"),
        ("yarn.lock", "node_modules/outer/node_modules/@zq/a"),
        ("yarn.lock", "node_modules/an-alias"),
        ("yarn.lock", "node_modules/.store/@zq-a-npm-1.0.0-5a1b/package"),
    ],
)
def test_the_install_folders_of_other_package_managers(bench, lockfile, folder):
    bench.write(node_module("@zq/a@1.0.0", "ISC", folder) | node_module("@zq/a@2.0.0", "MIT"))
    assert bench.local(npm("@zq/a@1.0.0", installed_at=()), lockfile=lockfile) == "ISC (installed)"


@pytest.mark.parametrize(("resolved", "expected"), [(f"git+ssh://x#{COMMIT}", "ISC (installed)"), ("https://x", None)])
def test_a_git_package_is_not_the_installed_registry_one(bench, resolved, expected):
    record = {"packages": {"node_modules/zq": {"resolved": resolved}}}
    bench.write(node_module("zq@1.0.0", "ISC") | {"node_modules/.package-lock.json": json.dumps(record)})
    assert bench.local(npm("zq@1.0.0", origin=FORK)) == expected


@pytest.mark.parametrize(("store", "expected"), [(".local/share/pnpm/store", "ISC (installed)"), ("private", None)])
def test_a_link_is_followed_only_into_the_users_own_store(bench, store, expected):
    folder = f"{store}/v10/links/@/zq/1.0.0/5a1b/node_modules/zq"
    bench.write_home(node_module("zq@1.0.0", "ISC", folder))
    bench.write({".npmrc": f"store-dir={bench.home}/private\n", "node_modules/.pnpm/lock.yaml": ""})
    (bench.root / "node_modules" / "zq").symlink_to(bench.home / folder)
    assert bench.local(npm("zq@1.0.0", installed_at=()), lockfile="pnpm-lock.yaml") == expected
