"""licet under pre-commit: which lockfiles a commit or a push bears on, and what they are compared with."""

from licet.hook.judging import check_change

__all__ = ["check_change"]
