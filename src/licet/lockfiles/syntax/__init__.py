"""JSON, TOML and YAML, parsed together with the lines that things stand on."""
