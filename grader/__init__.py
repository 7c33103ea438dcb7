"""The engine that sets and marks problems.

These names are for an exercise's author, and `answer` for a student's notebook. Each loads on first use,
so that the commands which need no SymPy start at once.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from grader.authoring.chance import Chance
    from grader.authoring.draft import Draft
    from grader.authoring.evaluation import eigenvalues
    from grader.authoring.exercise import exercise
    from grader.authoring.scope import Values
    from grader.authoring.sketch import Sketch
    from grader.notebook import answer

__all__ = ["Chance", "Draft", "Sketch", "Values", "answer", "eigenvalues", "exercise"]

_HOMES = {
    "Chance": "authoring.chance",
    "Draft": "authoring.draft",
    "Sketch": "authoring.sketch",
    "Values": "authoring.scope",
    "answer": "notebook",
    "eigenvalues": "authoring.evaluation",
    "exercise": "authoring.exercise",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'grader' has no attribute {name!r}")
    return getattr(import_module(f"grader.{_HOMES[name]}"), name)
