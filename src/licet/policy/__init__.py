"""A policy file, to masks, to verdicts."""

from licet.policy.engine import Engine, Judgement, ProjectJudgement, Subject
from licet.policy.loading import Policies, load_policy
from licet.policy.model import BUILT_IN, Clarification, Policy, Waiver

__all__ = [
    "BUILT_IN",
    "Clarification",
    "Engine",
    "Judgement",
    "Policies",
    "Policy",
    "ProjectJudgement",
    "Subject",
    "Waiver",
    "load_policy",
]
