"""Reads policy files, and judges license expressions by them."""

from licet.policy.engine import Engine, EngineResult, Subject, SubjectResult
from licet.policy.loading import Policies, load_policy
from licet.policy.model import BUILT_IN, Clarification, Policy, Waiver

__all__ = [
    "BUILT_IN",
    "Clarification",
    "Engine",
    "EngineResult",
    "Policies",
    "Policy",
    "Subject",
    "SubjectResult",
    "Waiver",
    "load_policy",
]
