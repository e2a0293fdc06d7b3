"""The ecosystems that have one format each."""

_CRATES = 'source = "registry+https://github.com/rust-lang/crates.io-index"'

CARGO = {
    "Cargo.toml": """
        [package]
        name = "shop"
        license.workspace = true

        [workspace.package]
        license = "MIT"

        [dependencies]
        core = { version = "1", features = ["tool"] }
        fork = { git = "https://git.example.test/fork.git" }

        [build-dependencies]
        gen = "1"

        [dev-dependencies.tool]
        version = "1"
    """,
    "Cargo.lock": f"""
        version = 4

        [[package]]
        name = "core"
        version = "1.0.0"
        {_CRATES}
        checksum = "c"
        dependencies = [
         "util 1.0.0",
        ]

        [[package]]
        name = "fork"
        version = "3.0.0"
        source = "git+https://git.example.test/fork.git?branch=main#0a1b2c3"

        [[package]]
        name = "gen"
        version = "1.0.0"
        source = "sparse+https://cargo.example.test/index/"

        [[package]]
        name = "shop"
        version = "0.1.0"
        dependencies = ["core", "fork 3.0.0 (git+https://git.example.test/fork.git?branch=main)", "gen", "tool"]

        [[package]]
        name = "tool"
        version = "1.0.0"
        {_CRATES}
        dependencies = ["gen", "util 2.0.0"]

        [[package]]
        name = "util"
        version = "1.0.0"
        {_CRATES}

        [[package]]
        name = "util"
        version = "2.0.0"
        {_CRATES}
    """,
}

COMPOSER = {
    "composer.json": {"require": {"php": ">=8", "acme/core": "^1", "acme/own": "*"}, "require-dev": {"acme/tool": "*"}},
    "composer.lock": {
        "packages": [
            {
                "name": "acme/core",
                "version": "v1.0.0",
                "require": {"php": ">=8", "acme/log-implementation": "1"},
                "notification-url": "https://composer.example.test/downloads/",
                "license": ["MIT", "GPL-2.0-only"],
            },
            {
                "name": "acme/log",
                "version": "dev-main",
                "source": {"type": "git", "url": "https://git.example.test/log.git", "reference": "0a1b2c3"},
                "provide": {"acme/log-implementation": "1"},
            },
            {"name": "acme/own", "version": "0.1.0", "dist": {"type": "path", "url": "libs/own"}},
        ],
        "packages-dev": [{"name": "acme/tool", "version": "1.0.0", "license": ["ISC"]}],
    },
}

GO = {
    "go.sum": "example.test/core v1.0.0 h1:c=\nexample.test/core v1.0.0/go.mod h1:m=\n",
    "go.mod": """
        module "example.test/shop" // the project

        go 1.22.1

        require example.test/core v1.0.0

        require (
            example.test/old v1.0.0
            example.test/own v0.0.0
            // example.test/gone v1.0.0
            example.test/util v2.0.0+incompatible // indirect; needed by core
        )

        replace (
            example.test/old => example.test/fork v3.0.0
            example.test/own v0.0.0 => ./libs/own
            example.test/core v0.9.0 => example.test/unused v1.0.0
        )

        exclude example.test/util v1.0.0
    """,
}

GRADLE = {
    "gradle.lockfile": """
        # This is a Gradle generated file for dependency locking.
        test.example:core:1.0=compileClasspath,runtimeClasspath,testRuntimeClasspath
        test.example:gen:1.0=annotationProcessor,testAnnotationProcessor
        test.example:odd:1.0=latestContest,testimonials
        test.example:tool:1.0=checkstyle,debugUnitTestRuntimeClasspath,testCompileClasspath
        empty=
    """
}

BUNDLER = {
    "Gemfile": '# gem "core"\ngem "fork", git: "https://git.example.test/fork.git"\ngem "core"\n',
    "Gemfile.lock": """
        GIT
          remote: https://token@git.example.test/fork.git
          revision: 0a1b2c3
          specs:
            fork (3.0.0)

        PATH
          remote: .
          specs:
            shop (0.1.0)
              draw (~> 1.0)

        GEM
          remote: https://gems.example.test/
          specs:
            core (1.0.0)
              bundler (>= 2)
              util
            draw (1.0.0.rc1)
            util (1.0.0-arm64-darwin)
            util (1.0.0-x86_64-linux)

        DEPENDENCIES
          core (~> 1.0)
          fork!
          shop!

        CHECKSUMS
          core (1.0.0) sha256=c
    """,
}

COCOAPODS = {
    "Podfile.lock": """
        PODS:
          - Core (1.0.0):
            - Core/Base (= 1.0.0)
          - Core/Base (1.0.0):
            - "Util+Extras (~> 1.0)"
          - Draw (1.0.0)
          - Fork (3.0.0)
          - Own (0.1.0):
            - Draw
          - "Util+Extras (1.0.0)"

        DEPENDENCIES:
          - Core (~> 1.0)
          - Fork (from `https://git.example.test/fork.git`)
          - Own (from `libs/own`)

        SPEC REPOS:
          https://pods.example.test/specs.git:
            - "Util+Extras"
          trunk:
            - Core

        EXTERNAL SOURCES:
          Draw:
            :podspec: "../specs/Draw.podspec"
          Fork:
            :git: https://git.example.test/fork.git
          Own:
            :path: libs/own

        CHECKOUT OPTIONS:
          Fork:
            :commit: 0a1b2c3

        SPEC CHECKSUMS:
          Core: c

        COCOAPODS: 1.16.2
    """
}

CONAN = {
    "conan.lock": {
        "version": "0.5",
        "requires": ["core/1.0#c%1712584843.6", "util/1.0@acme/stable"],
        "build_requires": ["core/1.0#c%1712584843.6", "gen/1.0"],
    }
}

CONAN_1 = {
    "conan.lock": {
        "version": "0.4",
        "graph_lock": {
            "nodes": {
                "0": {"path": "conanfile.txt", "requires": ["1"], "build_requires": ["3"]},
                "1": {"ref": "core/1.0#c", "requires": ["2"]},
                "2": {"ref": "util/1.0@acme/stable"},
                "3": {"ref": "gen/1.0"},
            }
        },
    }
}

SWIFT = {
    "Package.resolved": {
        "pins": [
            {"location": "https://git.example.test/acme/Core.git", "state": {"revision": "c", "version": "1.0.0"}},
            {"location": "git@git.example.test:acme/fork.git", "state": {"branch": "main", "revision": "0a1b2c3"}},
            {"identity": "acme.util", "kind": "registry", "location": "", "state": {"version": "1.0.0"}},
        ],
        "version": 3,
    }
}

SWIFT_1 = {
    "Package.resolved": {
        "object": {
            "pins": [{"repositoryURL": "ssh://git@git.example.test:22/acme/Core", "state": {"version": "1.0.0"}}]
        },
        "version": 1,
    }
}
