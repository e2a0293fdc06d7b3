"""The one path from files to a report: find the lockfiles, look up licenses, judge, and compare with the base."""

from licet.pipeline.projects import FoundProject, FoundProjects, find_projects, policy_at
from licet.pipeline.run import Analysis, Settings, analyse, check
from licet.pipeline.verdicts import CheckedProject

__all__ = [
    "Analysis",
    "CheckedProject",
    "FoundProject",
    "FoundProjects",
    "Settings",
    "analyse",
    "check",
    "find_projects",
    "policy_at",
]
