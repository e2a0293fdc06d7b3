"""npm, pnpm, Yarn and Bun."""

_MANIFEST = {
    "name": "shop",
    "license": "MIT",
    "dependencies": {"core": "^1.0.0", "nick": "npm:@zq/real@2", "fork": "github:acme/fork", "own": "file:libs/own"},
    "devDependencies": {"tool": "^1.0.0"},
}


def _tarball(name, version):
    return f"https://npm.example.test/{name}/-/{name.rpartition('/')[2]}-{version}.tgz"


def _npm(name, version, **fields):
    return {"version": version, "resolved": _tarball(name, version), **fields}


NPM = {
    "package.json": _MANIFEST,
    "package-lock.json": {
        "lockfileVersion": 3,
        "packages": {
            "": _MANIFEST,
            "libs/own": {"dependencies": {"draw": "1"}},
            "node_modules/core": _npm("core", "1.0.0", integrity="sha512-c", license="ISC", dependencies={"util": "1"}),
            "node_modules/draw": _npm("draw", "1.0.0"),
            "node_modules/fork": {"version": "3.0.0", "resolved": "git+ssh://git@github.com/acme/fork.git#0a1b2c3"},
            "node_modules/nick": _npm("@zq/real", "2.0.0") | {"name": "@zq/real"},
            "node_modules/own": {"resolved": "libs/own", "link": True},
            "node_modules/tool": _npm("tool", "1.0.0", dev=True, dependencies={"util": "2"}),
            "node_modules/tool/node_modules/util": _npm("util", "2.0.0", dev=True),
            "node_modules/util": _npm("util", "1.0.0", license="Zlib"),
        },
    },
}

NPM_1 = {
    "package.json": _MANIFEST | {"dependencies": _MANIFEST["dependencies"] | {"draw": "1"}},
    "package-lock.json": {
        "lockfileVersion": 1,
        "dependencies": {
            "core": _npm("core", "1.0.0", requires={"util": "1"}),
            "draw": _npm("draw", "1.0.0"),
            "fork": {"version": "github:acme/fork#0a1b2c3"},
            "nick": _npm("@zq/real", "2.0.0") | {"version": "npm:@zq/real@2.0.0"},
            "own": {"version": "file:libs/own"},
            "tool": _npm("tool", "1.0.0", dev=True, requires={"util": "2"})
            | {"dependencies": {"util": _npm("util", "2.0.0", dev=True)}},
            "util": {"version": "1.0.0", "resolved": False},
        },
    },
}

PNPM = {
    "package.json": _MANIFEST,
    "pnpm-lock.yaml": """
        lockfileVersion: '9.0'

        importers:

          .:
            dependencies:
              core:
                specifier: ^1.0.0
                version: 1.0.0(patch_hash=abc)(util@1.0.0)
              fork:
                specifier: github:acme/fork
                version: https://codeload.github.com/acme/fork/tar.gz/0a1b2c3
              nick:
                specifier: npm:@zq/real@2
                version: '@zq/real@2.0.0'
              own:
                specifier: file:libs/own
                version: file:libs/own
            devDependencies:
              tool:
                specifier: ^1.0.0
                version: 1.0.0

        packages:

          '@zq/real@2.0.0':
            resolution: {integrity: sha512-r}
            deprecated: |-
              Use this instead:
              other@1.0.0

          core@1.0.0:
            resolution: {integrity: sha512-c}
            engines: {node: '>=18'}
            os: [darwin, linux]

          draw@1.0.0:
            resolution: {integrity: sha512-d}

          fork@https://codeload.github.com/acme/fork/tar.gz/0a1b2c3:
            resolution: {tarball: https://codeload.github.com/acme/fork/tar.gz/0a1b2c3}
            version: 3.0.0

          own@file:libs/own:
            resolution: {directory: libs/own, type: directory}

          tool@1.0.0:
            resolution: {integrity: sha512-t}

          util@1.0.0:
            resolution: {integrity: sha512-u}

          util@2.0.0:
            resolution: {integrity: sha512-v}

        snapshots:

          '@zq/real@2.0.0': {}

          core@1.0.0(patch_hash=abc)(util@1.0.0):
            dependencies:
              util: 1.0.0

          draw@1.0.0: {}

          fork@https://codeload.github.com/acme/fork/tar.gz/0a1b2c3: {}

          own@file:libs/own:
            dependencies:
              draw: 1.0.0

          tool@1.0.0:
            dependencies:
              util: 2.0.0

          util@1.0.0: {}

          util@2.0.0: {}
    """,
}

PNPM_6 = {
    "package.json": _MANIFEST,
    "pnpm-lock.yaml": """
        lockfileVersion: '6.0'
        dependencies:
          core: {specifier: ^1.0.0, version: 1.0.0(util@1.0.0)}
          draw: {specifier: '1', version: 1.0.0}
          fork: {specifier: 'github:acme/fork', version: github.com/acme/fork/0a1b2c3}
          nick: {specifier: 'npm:@zq/real@2', version: /@zq/real@2.0.0}
          own: {specifier: 'file:libs/own', version: 'link:libs/own'}
        devDependencies:
          tool: {specifier: ^1.0.0, version: 1.0.0}
        packages:
          /@zq/real@2.0.0:
            resolution: {integrity: sha512-r}
          /core@1.0.0(util@1.0.0):
            resolution: {integrity: sha512-c}
            dependencies:
              util: 1.0.0
          /draw@1.0.0:
            resolution: {integrity: sha512-d}
          /tool@1.0.0:
            resolution: {integrity: sha512-t}
            dependencies:
              util: 2.0.0
          /util@1.0.0:
            resolution: {integrity: sha512-u}
          /util@2.0.0:
            resolution: {integrity: sha512-v}
          github.com/acme/fork/0a1b2c3:
            resolution: {commit: 0a1b2c3, repo: git+ssh://git@github.com/acme/fork.git, type: git}
            name: fork
            version: 3.0.0
    """,
}

PNPM_5 = {
    "package.json": _MANIFEST,
    "pnpm-lock.yaml": """
        lockfileVersion: 5.4

        specifiers:
          core: ^1.0.0
          fork: github:acme/fork
          nick: npm:@zq/real@2
          own: file:libs/own
          tool: ^1.0.0

        dependencies:
          core: 1.0.0_@zq+real@2.0.0
          fork: github.com/acme/fork/0a1b2c3
          nick: /@zq/real/2.0.0
          own: file:libs/own

        devDependencies:
          tool: 1.0.0_5a1b2c3d

        packages:

          /@zq/real/2.0.0:
            resolution: {integrity: sha512-r}
            dev: false

          /core/1.0.0_@zq+real@2.0.0:
            resolution: {integrity: sha512-c}
            dependencies:
              util: 1.0.0

          /draw/1.0.0:
            resolution: {integrity: sha512-d, tarball: draw/-/draw-1.0.0.tgz}

          /tool/1.0.0_5a1b2c3d:
            resolution: {integrity: sha512-t}
            dependencies:
              util: 2.0.0

          /util/1.0.0:
            resolution: {integrity: sha512-u}

          /util/2.0.0:
            resolution: {integrity: sha512-v}

          file:libs/own:
            resolution: {directory: libs/own, type: directory}
            name: own
            version: 0.0.0
            dependencies:
              draw: 1.0.0

          github.com/acme/fork/0a1b2c3:
            resolution: {tarball: https://codeload.github.com/acme/fork/tar.gz/0a1b2c3}
            name: fork
            version: 3.0.0
    """,
}

YARN = {
    "package.json": _MANIFEST,
    "yarn.lock": f"""
        # yarn lockfile v1

        core@^1.0.0:
          version "1.0.0"
          resolved "{_tarball("core", "1.0.0")}#da39a3ee"
          integrity sha512-c
          dependencies:
            util ">=1 <2"

        draw@1:
          version "1.0.0"

        "fork@github:acme/fork":
          version "3.0.0"
          resolved "https://codeload.github.com/acme/fork/tar.gz/0a1b2c3"

        "nick@npm:@zq/real@2":
          version "2.0.0"
          resolved "{_tarball("@zq/real", "2.0.0")}"

        "own@file:libs/own":
          version "0.0.0"
          dependencies:
            draw "1"

        tool@^1.0.0:
          version "1.0.0"
          dependencies:
            util "2"

        util@2, util@^2.0.0:
          version "2.0.0"

        "util@>=1 <2":
          version "1.0.0"
    """,
}

YARN_BERRY = {
    "package.json": _MANIFEST,
    "yarn.lock": """
        __metadata:
          version: 8

        "core@npm:1.0.0":
          version: 1.0.0
          resolution: "core@npm:1.0.0"
          dependencies:
            util: 1
          checksum: 10c0/c

        "core@patch:core@npm%3A1.0.0#./fix.patch::locator=shop%40workspace%3A.":
          version: 1.0.0
          resolution: "core@patch:core@npm%3A1.0.0#./fix.patch::version=1.0.0&hash=1&locator=shop%40workspace%3A."

        "draw@npm:1":
          version: 1.0.0
          resolution: "draw@npm:1.0.0::__archiveUrl=https%3A%2F%2Fnpm.example.test%2Fdownload%2Fdraw%2F1.0.0%2Fabc"

        "fork@github:acme/fork":
          version: 3.0.0
          resolution: "fork@https://github.com/acme/fork.git#commit=0a1b2c3"

        "nick@npm:@zq/real@2":
          version: 2.0.0
          resolution: "@zq/real@npm:2.0.0"

        "own@file:libs/own::locator=shop%40workspace%3A.":
          version: 0.0.0
          resolution: "own@file:libs/own#libs/own::hash=1&locator=shop%40workspace%3A."
          dependencies:
            draw: "npm:1"

        "shop@workspace:.":
          version: 0.0.0-use.local
          resolution: "shop@workspace:."
          dependencies:
            core: "patch:core@npm%3A1.0.0#./fix.patch"
            fork: "github:acme/fork"
            nick: "npm:@zq/real@2"
            own: "file:libs/own"
            tool: "catalog:"

        "tool@npm:^1.0.0":
          version: 1.0.0
          resolution: "tool@npm:1.0.0"
          dependencies:
            util: "npm:2"

        "util@npm:1":
          version: 1.0.0
          resolution: "util@npm:1.0.0"

        "util@npm:2, util@npm:^2.0.0":
          version: 2.0.0
          resolution: "util@npm:2.0.0"
    """,
}

BUN = {
    "package.json": _MANIFEST,
    "bun.lock": """
        {
          // a comment, with "a quote
          "lockfileVersion": 1,
          "workspaces": {
            "": {
              "dependencies": { "core": "1", "nick": "npm:@zq/real@2", "fork": "github:acme/fork", "own": "file:o", },
              "devDependencies": { "tool": "1", /* and, ] another */ },
            },
          },
          "packages": {
            "core": ["core@1.0.0", "", { "dependencies": { "util": "1" } }, "sha512-c"],
            "draw": ["draw@1.0.0", "https://npm.example.test/draw/-/draw-1.0.0.tgz", {}, "sha512-//d,]"],
            "fork": ["fork@github:acme/fork#0a1b2c3", {}, "acme-fork-0a1b2c3"],
            "nick": ["@zq/real@2.0.0", "", {}, "sha512-r"],
            "own": ["own@file:libs/own", { "dependencies": { "draw": "1" } }],
            "tool": ["tool@1.0.0", "", { "dependencies": { "util": "2" } }, "sha512-t"],
            "util": ["util@1.0.0", "", {}, "sha512-u"],
            "tool/util": ["util@2.0.0", "", {}, "sha512-v"],
          }
        }
    """,
}
