"""Fuzzes license texts, the option compiler or the policy loader with atheris.

`python -m tests.fuzz.expressions text|options|policy CORPUS_FOLDER -max_total_time=300`
"""

import sys
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["licet"]):
    import licet.expressions
    import licet.policy  # noqa: F401

from tests.policy.properties import POLICY, TEXTS, check_options, check_policy, check_text

TARGETS = {"text": (check_text, TEXTS), "options": (check_options, TEXTS), "policy": (check_policy, [POLICY])}


def main():
    check, samples = TARGETS[sys.argv.pop(1)]
    corpus = Path(sys.argv[1])
    corpus.mkdir(parents=True, exist_ok=True)
    for index, sample in enumerate(samples):
        (corpus / f"sample-{index}").write_bytes(sample.encode())
    atheris.Setup(sys.argv, check)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
