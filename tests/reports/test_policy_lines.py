import tomllib

from hypothesis import given
from hypothesis import strategies as st

from grader.reports.policy_lines import override_line


@given(st.text(), st.text(), st.floats(0, 100))
def test_any_text_makes_one_line_that_reads_back(student, answer, points):
    line = override_line(student, "1a", points, answer)
    assert len(line.splitlines()) == 1
    assert tomllib.loads(line) == {
        "override": {student: {"1a": {"points": points, "comment": "", "answer": answer}}}
    }
