- id: licet
  name: licet
  description: Checks the licenses of the dependencies that a commit adds or changes.
  entry: licet hook
  language: python
  # Lockfiles, their manifests and licet.lock; and all TOML, because a policy may extend a file of any name.
  files: &files |
    (?x)(^|/)(
      [^/]+\.toml | licet\.lock
      | package\.json | package-lock\.json | npm-shrinkwrap\.json
      | pnpm-lock\.yaml | pnpm-workspace\.yaml | yarn\.lock | bun\.lock
      | Cargo\.lock
      | poetry\.lock | uv\.lock | pdm\.lock | Pipfile(\.lock)?
      | composer\.(json|lock)
      | go\.(mod|sum|work)
      | [^/]*gradle\.lockfile | (build|settings)\.gradle(\.kts)?
      | Gemfile(\.lock)? | gems\.(rb|locked) | [^/]+\.gemspec
      | Podfile(\.lock)?
      | conan\.lock | conanfile\.(py|txt)
      | Package\.(resolved|swift)
      | [^/]*(requirements|constraints)[^/]*\.(txt|in) | requirements/[^/]+\.(txt|in) | setup\.(cfg|py)
      | pom\.xml | maven\.config
      | packages(\.[^/]+)?\.lock\.json | project\.assets\.json | [^/]+\.(cs|fs|vb)proj | Directory\.[^/]+\.props
      | pixi\.lock
    )$
  types: []  # the default leaves out a lockfile that is a link
  require_serial: true
  verbose: true  # or pre-commit would hide warnings and findings for review
  stages: [pre-commit, pre-merge-commit, pre-push, manual]
  minimum_pre_commit_version: "3.2.0"

- id: licet-lock
  name: licet lock
  description: Keeps licet.lock up to date, so that checks need no network.
  entry: licet lock
  language: python
  files: *files
  types: []
  pass_filenames: false
  stages: [pre-commit, manual]
  minimum_pre_commit_version: "3.2.0"
