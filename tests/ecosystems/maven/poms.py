"""Writing POMs of the group test.example."""

GROUP = "test.example"


def tags(**children):
    return "".join(f"<{name}>{text}</{name}>" for name, text in children.items() if text is not None)


def named(label):
    """The elements for `artifact` or `artifact:version`."""
    artifact, _, version = label.partition(":")
    return tags(groupId=GROUP, artifactId=artifact, version=version or None)


def dependency(label, without=(), **fields):
    exclusions = "".join(tags(exclusion=named(name)) for name in without)
    return tags(dependency=named(label) + tags(**fields, exclusions=exclusions or None))


def needs(*dependencies):
    """Each is a label or a whole element, and gets a line of its own."""
    lines = [each if each.startswith("<") else dependency(each) for each in dependencies]
    return tags(dependencies="".join(f"\n{line}" for line in lines))


def manages(*dependencies):
    return tags(dependencyManagement=needs(*dependencies))


def bom(label):
    return dependency(label, type="pom", scope="import")


def parent(label, **fields):
    return tags(parent=named(label) + tags(**fields))


def modules(*folders):
    return tags(packaging="pom", modules="".join(f"\n<module>{folder}</module>" for folder in folders))


def profile(activation, body, id="extra"):
    return tags(profile=tags(id=id, activation=activation) + body)


def licensed(name):
    return tags(licenses=tags(license=tags(name=name)))


def pom(label, body=""):
    return f"<project><modelVersion>4.0.0</modelVersion>{named(label)}{body}</project>\n"


def repository(bodies):
    """The files of a repository, by their paths from `/`, for {label: the body of its POM}."""
    files = {}
    versions = {}
    for label, body in bodies.items():
        artifact, version = label.split(":")
        files[f"/test/example/{artifact}/{version}/{artifact}-{version}.pom"] = pom(label, body)
        versions.setdefault(artifact, []).append(tags(version=version))
    for artifact, listed in versions.items():
        versioning = tags(versioning=tags(versions="".join(listed)))
        files[f"/test/example/{artifact}/maven-metadata.xml"] = tags(metadata=named(artifact) + versioning)
    return files
