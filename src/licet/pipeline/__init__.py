"""The one path from files to a report: read, resolve, judge, compare with the base."""

from licet.pipeline.projects import Found, FoundProject, find_projects, policy_at
from licet.pipeline.run import Analysis, Settings, analyse, check
from licet.pipeline.verdicts import Judged

__all__ = ["Analysis", "Found", "FoundProject", "Judged", "Settings", "analyse", "check", "find_projects", "policy_at"]
