"""The one path from files to a report: find the lockfiles, look up licenses, judge, and compare with the base."""

from licet.pipeline.finding import find_projects
from licet.pipeline.projects import FoundProject, FoundProjects, policy_at
from licet.pipeline.run import Analysis, analyse, check
from licet.pipeline.settings import Settings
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
