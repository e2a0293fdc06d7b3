"""Lockfiles that the real package managers write, from packages on loopback, against what those tools report."""

from tests.support import tool
from tests.support.real_lockfiles import read, run
from tests.support.registry import zipped


def test_go_agrees_with_go_list(project, registry):
    def publish(path, version, needs=""):
        files = {"go.mod": f"module {path}\ngo 1.21\n", "lib.go": "package lib\n"}
        if needs:
            files = {
                "go.mod": f"{files['go.mod']}require {needs} v1.0.0\n",
                "lib.go": f'package lib\nimport _ "{needs}"\n',
            }
        registry.pages[f"/{path}/@v/{version}.info"] = {"Version": version}
        registry.pages[f"/{path}/@v/{version}.mod"] = files["go.mod"]
        registry.pages[f"/{path}/@v/{version}.zip"] = zipped(
            {f"{path}@{version}/{name}": text for name, text in files.items()}
        )

    publish("example.test/core", "v1.2.0", needs="example.test/util")
    publish("example.test/util", "v1.0.0")
    publish("example.test/fork", "v1.1.0")
    names = ("core", "old", "own")
    requirements = "".join(f"require example.test/{name} v1.2.0\n" for name in names)
    replacements = "replace example.test/old => example.test/fork v1.1.0\nreplace example.test/own => ./own\n"
    project.write(
        {
            "go.mod": f"module example.test/shop\ngo 1.21\n{requirements}{replacements}",
            "main.go": "package main\n" + "".join(f'import _ "example.test/{name}"\n' for name in names),
            "own/go.mod": "module example.test/own\ngo 1.21\n",
            "own/lib.go": "package lib\n",
        }
    )
    settings = {"GOPROXY": registry.url, "GOSUMDB": "off", "GOTOOLCHAIN": "local", "GOFLAGS": "-modcacherw"}
    run(project, tool("go"), "mod", "tidy", env=settings)
    row = "{{if .Version}}{{.Path}}@{{.Version}} {{$direct}} {{.Sum}}{{end}}"
    template = "{{$direct := not .Indirect}}{{with or .Replace .}}" + row + "{{end}}"
    listed = run(project, tool("go"), "list", "-m", "-f", template, "all", env=settings)
    packages = read(project, "go.mod").packages
    assert len(packages) == 3
    assert {f"{each.label} {str(each.direct).lower()} {each.checksum}" for each in packages} == set(listed.splitlines())
