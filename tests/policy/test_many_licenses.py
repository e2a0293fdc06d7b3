from licet.expressions import parse
from licet.expressions.options import SHARED_TERMS
from licet.init.unsaved import load_unsaved_policy
from licet.policy import Engine, Subject


def test_masks_stay_short_and_verdicts_right_however_many_licenses_there_are():
    numbers = range(SHARED_TERMS + 500)
    engine = Engine(load_unsaved_policy('allow = ["MIT", "LicenseRef-*0"]\nreview = ["LicenseRef-*1"]'))
    subjects = [Subject(parse(f"MIT AND (LicenseRef-{number} OR GPL-3.0-only)").tree) for number in numbers]
    results = engine.judge(subjects).by_subject

    expected = [{0: "allowed", 1: "review"}.get(number % 10, "denied") for number in numbers]
    assert [results[subject].verdict for subject in subjects] == expected
    assert max(engine.options(subject.tree).all_terms.bit_length() for subject in subjects) == SHARED_TERMS
