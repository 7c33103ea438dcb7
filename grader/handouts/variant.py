"""`variant.json`: a student's problems for programs, such as `polhode check`."""

from typing import Any

from grader.course.frozen import problem_to_json
from grader.course.key import Key
from grader.files import FORMAT
from grader.problem import Problem

__all__ = ["variant_json"]


def variant_json(key: Key, student_id: str, problems: tuple[Problem, ...] = ()) -> dict[str, Any]:
    """Only a practice assignment's holds references. Pass the student's problems if they are unpacked."""
    problems = problems or key.problems(student_id)
    variant = {
        "format": FORMAT,
        "assignment": key.assignment,
        "student": student_id,
        "problems": [problem.public() for problem in problems],
    }
    if key.practice:
        variant["practice"] = [problem_to_json(problem) for problem in problems]
    return variant
