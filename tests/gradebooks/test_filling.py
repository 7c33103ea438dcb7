import io

import pytest
from openpyxl import Workbook, load_workbook

from grader.course.roster import Student
from grader.course.roster_columns import read_people_table
from grader.errors import PolhodeError
from grader.gradebooks.columns import find_column
from grader.gradebooks.filling import fill
from grader.submissions.lms import systems

CLASS = [Student("007", "José Ruiz", "jr@u.edu"), Student("wei1", "Wei Li"), Student("wei2", "Wei Li")]


def filled(data, lms, scores, column=None):
    table = read_people_table(data.encode() if isinstance(data, str) else data, "grades.csv")
    target = find_column(table, systems()[lms], ("hw1", "Inertia tensors"), column)
    return fill(table, systems()[lms], target, CLASS, scores, out_of=4)


# Each file has @ where José's 3 out of 4 belongs, and a grade for a student who has no score.
GRADEBOOKS = [
    (
        "canvas",
        "Student;ID;SIS User ID;SIS Login ID;Section;Homework 1 (55);Homework 10 (56);Current Score\r\n"
        ";;;;;Manual Posting;;\r\n    Points Possible;;;;;10,00;5,00;(read only)\r\n"
        'Ruiz, José;1;007;jr;"A; B";@;4,50;90,00\r\nLi, Wei;2;;wei1;A;6,00;EX;\r\n',
        "utf-8-sig", "", "7,50",
    ),
    (
        "moodle",
        'Identifier,"Full name","Email address",Grade,"Maximum Grade","Feedback comments"\n'
        '"Participant 3","José Ruiz",JR@u.edu,@,"100,00","two\nlines"\n',
        "utf-8", "", '"75,00"',
    ),
    (
        "moodle",
        '"First name","Last name","ID number","Assignment: HW 1 (Real)","Course total (Real)"\n'
        "José,Ruiz,7,@,-\nWei,Li,wei1,2.00,2.00",
        "cp1252", "-", "3.00",
    ),
    (
        "blackboard",
        '"Last Name"\t"First Name"\t"Username"\t"Total [Total Pts: up to 8 Score] |1"\t'
        '"Inertia Tensors [Total Pts: 8 Score] |2"\r\n'
        '"Ruiz"\t"José"\t"jr"\t""\t@\r\n"Li"\t"Wei"\t"wei1"\t""\t"1"\r\n',
        "utf-16", '"Needs Grading"', '"6.00"',
    ),
    (
        "brightspace",
        "OrgDefinedId,Username,HW1 Points Grade <Numeric MaxPoints:4 Weight:16.66666667>,"
        "End-of-Line Indicator\r\n"
        "#007,#jr,@,#\r\n#,#wei1,2.5,#\r\n",
        "utf-8", "1", "3.00",
    ),
]  # fmt: skip


@pytest.mark.parametrize(("lms", "text", "codec", "before", "after"), GRADEBOOKS)
def test_only_the_score_changes_byte_for_byte(lms, text, codec, before, after):
    def with_cell(cell):
        return text.replace("@u.edu", "\0").replace("@", cell).replace("\0", "@u.edu").encode(codec)

    result = filled(with_cell(before), lms, {"007": 3})
    assert (result.data, result.concerns) == (with_cell(after), ())


CANVAS = "Student,ID,SIS Login ID,Section,HW 1 (5),Quiz (6)\nPoints Possible,,,,8,4\n"


def test_what_was_scaled_replaced_or_kept_is_said():
    rows = '"Ruiz, José",1,007,A,5,\n"Li, Wei",2,wei1,A,EX,\n"Li, Wei",3,wei2'
    result = filled(CANVAS + rows, "canvas", {"007": 3, "wei1": 1, "wei2": 0})
    assert result.data.decode() == CANVAS + rows.replace(",5,", ",6.00,") + ",,0.00"
    assert result.notes == (
        "Scores out of 4 are scaled to the column's 8.",
        "007: 5 becomes 6.00.",
        'wei1: "EX" is kept, in place of 2.00.',
    )


def test_namesakes_and_strangers_are_reported_not_guessed():
    text = CANVAS + '"Li, Wei",2,x,A,,\n"Doe, Jo",3,jo,A,,\n'
    result = filled(text, "canvas", {"wei1": 4})
    assert result.data.decode() == text
    assert result.concerns == (
        "Line 3 is unchanged: Wei Li fits wei1 and wei2.",
        "Line 4 is unchanged: Jo Doe is not on the roster.",
        "wei1 has no row of their own, so their 4 is not in the file.",
    )


def test_a_namesake_off_the_roster_does_not_get_the_score():
    result = filled(CANVAS + '"Ruiz, José",1,other,A,,\n"Ruiz, José",2,007,A,,\n', "canvas", {"007": 4})
    assert result.data.decode().endswith('other,A,,\n"Ruiz, José",2,007,A,8.00,\n')


def test_an_unsure_column_lists_the_candidates():
    text = CANVAS.replace("HW 1", "Week 3") + '"Ruiz, José",1,007,A,,\n'
    with pytest.raises(PolhodeError, match=r'--column "Week 3 \(5\)"\n  --column "Quiz \(6\)"'):
        filled(text, "canvas", {"007": 3})
    assert filled(text, "canvas", {"007": 3}, "quiz").data.endswith(b"A,,3.00\n")
    with pytest.raises(PolhodeError, match="--to canvas"):
        filled(text, "blackboard", {})


@pytest.mark.parametrize(("title", "cell"), [("Homework 2", ""), ("Midterm", "9")])
def test_an_only_column_that_may_be_anothers_is_not_taken(title, cell):
    with pytest.raises(PolhodeError, match="No column is clearly"):
        filled(f"Username,{title} Points Grade\n007,{cell}\n", "brightspace", {"007": 3})


def test_a_workbook_stays_one():
    workbook, saved = Workbook(), io.BytesIO()
    workbook.active.append(["Username", "hw1 [Total Pts: 4] |2", "Sum"])
    workbook.active.append(["007", None, "=B2*2"])
    workbook.save(saved)
    sheet = load_workbook(io.BytesIO(filled(saved.getvalue(), "blackboard", {"007": 2.5}).data)).active
    assert [cell.value for cell in sheet[2]] == ["007", 2.5, "=B2*2"]
