"""What an ecosystem is built from: its description, the dependency graph, package files and the source class."""
