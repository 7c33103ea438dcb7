"""One student's feedback page."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from grader.course.course import Course
from grader.handouts.templating import render
from grader.problem import Problem
from grader.reports.marks import StudentResult, points_text

__all__ = ["feedback_page"]


def feedback_page(
    course: Course,
    title: str,
    problems: Sequence[Problem],
    student: StudentResult,
    *,
    dropped: Mapping[str, str],
    solutions: bool,
) -> str:
    """`dropped` gives the reason for each dropped part. Without `solutions` the page holds no reference."""

    def moment(time: datetime) -> str:
        return time.astimezone(course.timezone).strftime("%a %d %b %Y, %H:%M %Z")

    return render(
        course.root,
        "feedback.html",
        title=title,
        student=student,
        problems=problems,
        results={result.label: result for result in student.parts},
        max_score=sum(result.max_points for result in student.parts if not result.dropped),
        dropped=dropped,
        solutions=solutions,
        number=points_text,
        moment=moment,
    )
