"""Poetry, uv, PEP 751, PDM and Pipenv."""

_PYPROJECT = """
    [project]
    name = "shop"
    license = "MIT"
    dependencies = [
        "Zq_Core >=1",
        "fork @ git+https://git.example.test/fork.git",
        "own",
    ]

    [dependency-groups]
    test = ["tool", "zq-core[color]"]
"""
_PUBLIC_FILE = f"https://files.example.test/packages/0a/1b/{'c' * 60}"

POETRY = {
    "pyproject.toml": _PYPROJECT,
    "poetry.lock": """
        [[package]]
        name = "color"
        version = "1.0"
        files = [
            {file = "color-1.0-py3-none-any.whl", hash = "sha256:1"},
            {file = "color-1.0.tar.gz", hash = "sha256:2"},
        ]

        [[package]]
        name = "draw"
        version = "1.0"
        files = [{file = "draw-1.0.tar.gz", hash = "sha256:d"}]
        [package.source]
        type = "url"
        url = "https://user:secret@files.example.test/draw-1.0.tar.gz"

        [[package]]
        name = "fork"
        version = "3.0"
        [package.source]
        type = "git"
        url = "https://git.example.test/fork.git"
        reference = "HEAD"
        resolved_reference = "0a1b2c3"
        subdirectory = "lib"

        [[package]]
        name = "own"
        version = "0.1"
        [package.dependencies]
        draw = "*"
        [package.source]
        type = "directory"
        url = "libs/own"

        [[package]]
        name = "tool"
        version = "1.0"
        [package.source]
        type = "legacy"
        url = "https://pypi.example.test/simple"
        reference = "acme"

        [[package]]
        name = "Zq.Core"
        version = "1.0"
        [package.dependencies]
        color = {version = "*", optional = true, markers = "extra == 'color'"}
        [package.extras]
        color = ["color (>=1)"]
        docs = ["tool"]

        [metadata]
        lock-version = "2.0"
    """,
}

UV = {
    "pyproject.toml": _PYPROJECT,
    "uv.lock": """
        version = 1

        [[package]]
        name = "color"
        version = "1.0"
        source = { registry = "https://pypi.example.test/simple" }
        wheels = [
            { url = "https://files.example.test/color-1.0-cp311-none-any.whl", hash = "sha256:1" },
            { url = "https://files.example.test/color-1.0-cp312-none-any.whl", hash = "sha256:2" },
        ]

        [[package]]
        name = "draw"
        version = "1.0"
        source = { url = "https://files.example.test/draw-1.0.tar.gz" }
        sdist = { hash = "sha256:d" }

        [[package]]
        name = "fork"
        version = "3.0"
        source = { git = "https://git.example.test/fork.git?subdirectory=lib&rev=main#0a1b2c3" }

        [[package]]
        name = "own"
        source = { directory = "libs/own" }
        dependencies = [{ name = "draw" }]

        [[package]]
        name = "shop"
        source = { virtual = "." }
        dependencies = [{ name = "fork" }, { name = "own" }, { name = "zq-core" }]
        [package.dev-dependencies]
        test = [
            { name = "tool", version = "1.0", source = { registry = "https://pypi.example.test/simple" } },
            { name = "zq-core", extra = ["color"] },
        ]

        [[package]]
        name = "tool"
        version = "1.0"
        source = { registry = "https://pypi.example.test/simple" }

        [[package]]
        name = "zq-core"
        version = "1.0"
        source = { registry = "https://pypi.example.test/simple" }
        [package.optional-dependencies]
        color = [{ name = "color" }]
    """,
}

PYLOCK = {
    "pyproject.toml": _PYPROJECT,
    "pylock.toml": f"""
        lock-version = "1.0"

        [[packages]]
        name = "color"
        version = "1.0"
        marker = "'test' in dependency_groups"
        wheels = [{{ url = "{_PUBLIC_FILE}/color-1.0-py3-none-any.whl" }}]

        [[packages]]
        name = "draw"
        version = "1.0"
        archive = {{ url = "https://files.example.test/draw-1.0.tar.gz", hashes = {{ sha256 = "d" }} }}

        [[packages]]
        name = "fork"
        version = "3.0"
        vcs = {{ type = "git", url = "https://git.example.test/fork.git", commit-id = "0a1b2c3", subdirectory = "lib" }}

        [[packages]]
        name = "own"
        directory = {{ path = "libs/own" }}

        [[packages]]
        name = "tool"
        version = "1.0"
        marker = "'test' in dependency_groups"
        dependencies = [{{ name = "color" }}]
        [[packages.wheels]]
        name = "tool-1.0-py3-none-any.whl"
        url = "https://private.example.test/tool-1.0-py3-none-any.whl"

        [[packages]]
        name = "zq-core"
        version = "1.0"
        index = "https://pypi.example.test/simple"
        sdist = {{ url = "https://files.example.test/zq_core-1.0.tar.gz" }}
    """,
}

PDM = {
    "pyproject.toml": _PYPROJECT,
    "pdm.lock": """
        [metadata]
        lock_version = "4.5.0"

        [[package]]
        name = "color"
        version = "1.0"
        groups = ["test"]

        [[package]]
        name = "draw"
        version = "1.0"
        url = "https://files.example.test/draw-1.0.tar.gz"
        groups = ["default"]

        [[package]]
        name = "fork"
        version = "3.0"
        git = "https://git.example.test/fork.git"
        ref = "main"
        revision = "0a1b2c3"
        subdirectory = "lib"
        groups = ["default"]

        [[package]]
        name = "own"
        version = "0.1"
        path = "./libs/own"
        dependencies = ["draw"]

        [[package]]
        name = "tool"
        version = "1.0"
        groups = ["test"]

        [[package]]
        name = "zq-core"
        version = "1.0"
        groups = ["default", "test"]

        [[package]]
        name = "zq-core"
        version = "1.0"
        extras = ["color"]
        groups = ["test"]
        dependencies = ["color>=1", "zq-core==1.0"]
    """,
}

PIPENV = {
    "Pipfile": '[packages]\nZq_Core = "*"\n\n[dev-packages]\ntool = {version = "*", index = "acme"}\n',
    "Pipfile.lock": {
        "_meta": {
            "pipfile-spec": 6,
            "sources": [
                {"name": "pypi", "url": "https://pypi.example.test/simple"},
                {"name": "acme", "url": "https://${USER}:${PASSWORD}@private.example.test/simple"},
            ],
        },
        "default": {
            "fork": {"git": "https://git.example.test/fork.git", "ref": "0a1b2c3"},
            "own": {"editable": True, "path": "libs/own"},
            "zq-core": {"version": "==1.0"},
        },
        "develop": {"tool": {"index": "acme", "version": "==1.0"}, "zq-core": {"version": "==1.0"}},
        "server": {"draw": {"file": "https://files.example.test/draw-1.0.tar.gz", "version": "==1.0"}},
    },
}

# A cut loses the last comment, without which nothing says that the file lists what the first pin needs.
REQUIREMENTS = {
    "requirements.txt": """
        Zq_Core[color]==1.0  # the product
        --index-url https://pypi.example.test/simple
        -c constraints.txt
        draw @ https://files.example.test/draw-1.0.tar.gz \\
            --hash=sha256:d
        -e git+https://git.example.test/fork.git@0a1b2c3#egg=fork&subdirectory=lib
            # via -r requirements.in
        tool==1.0 ; sys_platform == "win32" \\
            --hash=sha256:1 \\
            --hash=sha256:2
            # via
            #   -c constraints.txt
            #   draw
        color==1.0  # via zq-core
    """,
    "constraints.txt": "color==1.0\n",
}
