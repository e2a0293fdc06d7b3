import logging
import random
import string
import uuid

import pytest

import licet
from licet import log
from tests.support import samples

HOST = "https://npm.example.test"


@pytest.mark.parametrize(
    "text",
    [
        f"{HOST}:8443/repository/npm-private/@acme%2fplot-kit/1.0.0",
        f"{HOST}/simple/Django/urllib3-2.0rc1-cp312-cp312-manylinux2014_x86_64.whl.metadata",
        "http://[::1]:4873/i18next -> status 200",
        "read /builds/9f3a1c07/Cargo.lock",
    ],
)
def test_ordinary_addresses_and_paths_are_shown_whole(text):
    assert log.redact(text) == text


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("https://ci:p@ss@npm.example.test/zq", f"{HOST}/zq"),
        ("git+ssh://git@git.example.test/zq.git", "git+ssh://git.example.test/zq.git"),
        (f"{HOST}/zq?token=abc#sha256=0 -> status 200", f"{HOST}/zq -> status 200"),
        (f"{HOST}?token=abc", HOST),
        (f"{HOST}/t/tk-9f3a1c07/zq and {HOST}/x7Kq2mPz", f"{HOST}/t/***/zq and {HOST}/***"),
    ],
)
def test_what_may_be_a_credential_is_left_out_of_an_address(text, shown):
    assert log.redact(text) == shown


def test_random_tokens_in_a_path_are_hidden():
    rng = random.Random(1)
    tokens = [str(uuid.UUID(int=rng.getrandbits(128))) for _ in range(500)]
    for alphabet, length in ((string.ascii_letters + string.digits + "-_", 20), ("0123456789abcdef", 32)):
        tokens += ["".join(rng.choices(alphabet, k=length)) for _ in range(500)]
    assert {log.redact(f"{HOST}/{token}/zq") for token in tokens} == {f"{HOST}/***/zq"}


@pytest.mark.parametrize("name", ["NPM_TOKEN", "client_secret", "API_KEY", "UV_INDEX_A_PASSWORD", "npm_config__auth"])
def test_a_secret_variables_value_is_hidden_wherever_it_stands(monkeypatch, name):
    monkeypatch.setenv(name, "open/sesame\n")
    monkeypatch.setenv("LONGER_TOKEN", "open/sesame-again")
    assert log.redact(f"a-open/sesame {HOST}/open/sesame-again/zq") == f"a-*** {HOST}/***/zq"


def test_short_values_and_other_variables_are_no_secrets(monkeypatch):
    monkeypatch.setenv("NPM_TOKEN", "1")
    monkeypatch.setenv("GIT_AUTHOR_NAME", "zq-plot-kit")
    assert log.redact("zq-plot-kit@1.0.0") == "zq-plot-kit@1.0.0"


def test_a_program_that_uses_licet_gets_the_log_through_logging(project, caplog):
    project.write(samples.npm({"zq@1.0.0": "MIT"}))
    licet.check(project.root, offline=True)
    assert caplog.messages == []
    with caplog.at_level(logging.DEBUG, logger="licet"):
        licet.check(project.root, offline=True)
    assert "npm zq@1.0.0: lockfile -> declares 'MIT'" in caplog.messages
