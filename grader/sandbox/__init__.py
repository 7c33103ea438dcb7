"""Running students' code where it can harm nothing and see nothing of ours."""

from grader.sandbox.isolation import Isolation
from grader.sandbox.probing import find_isolation

__all__ = ["Isolation", "find_isolation"]
