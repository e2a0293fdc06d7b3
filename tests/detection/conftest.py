import pytest

from licet.detection import THRESHOLD
from licet.detection.detector import detect
from licet.expressions import render


@pytest.fixture
def read():
    """The expression that a text comes to. It is read as a license file unless `is_license` says otherwise."""

    def expression(text, is_license=True, threshold=THRESHOLD):
        tree = detect(text, threshold, is_license).expression
        return tree and render(tree)

    return expression
