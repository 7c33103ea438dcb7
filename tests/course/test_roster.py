import re

import pytest
from openpyxl import Workbook

from grader.course.roster import Student, find_roster, folder_name, folder_names, read_roster
from grader.errors import PolhodeError


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "roster.csv"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_roster(path)

    return read


@pytest.mark.parametrize(
    "content",
    [
        "id,name,email\n007,José Ruiz,j@u.edu\n",
        "```\nid,name,email\n---,---,---\n007,José Ruiz\0,j@u.edu\n```",
        "Physics 301, autumn\n\nE-Mail;ID;Full Name\n;;\n j@u.edu ;007;José\xa0Ruiz\n\n",
        'sep=|\r"id"|"name"|"email"\r="007"| "José Ruiz" |j@u.edu',
        "id\tFirst name\tSurname\temail\r\n007\tJosé\tRuiz\tj@u.edu\r\n".encode("utf-16"),
        "ID;Name;Vorname;E-Mail\r\n007;Ruiz;José;j@u.edu;\r\n".encode("cp1252"),
    ],
)
def test_a_spreadsheet_however_saved(read, content):
    assert read(content) == (Student("007", "José Ruiz", "j@u.edu"),)


@pytest.mark.parametrize(
    ("content", "student"),
    [
        (
            "Student;ID;SIS User ID;SIS Login ID;Section;HW 1 (55)\n;;;;;Manual Posting\n"
            "    Points Possible;;;;;10,00\nLovelace, Ada;1042;007;ada;A;9,50\n"
            f"Étudiant, Test;9;;{'ab12' * 10};A;\n",
            Student("007", "Ada Lovelace", "", "007", "ada", "1042"),
        ),
        (
            'Student,ID,Section\nPoints Possible,,\n"Lovelace, Ada",1042,A\n"Student, Test",9,A\n',
            Student("1042", "Ada Lovelace", lms_id="1042"),
        ),
        (
            '"First name","Last name","ID number","Email address",Groups\nAda,Lovelace,,a@u.edu,\n',
            Student("a@u.edu", "Ada Lovelace", "a@u.edu"),
        ),
        (
            "Identifier,Full name,Email address,Status,Grade\nParticipant 31,Ada Lovelace,a@u.edu,,\n",
            Student("a@u.edu", "Ada Lovelace", "a@u.edu", lms_id="31"),
        ),
        (
            "ID,Vollständiger Name,E-Mail-Adresse,Bewertung\nTeilnehmer/in31,Ada Lovelace,a@u.edu,\n",
            Student("a@u.edu", "Ada Lovelace", "a@u.edu", lms_id="31"),
        ),
        (
            '"Last Name"\t"First Name"\t"Username"\t"Student ID"\n"Lovelace"\t"Ada"\t"ada"\t"007"\n'
            '"Euler_PreviewUser"\t"L"\t"euler_previewuser"\t""\n',
            Student("007", "Ada Lovelace", "", "007", "ada"),
        ),
        (
            "OrgDefinedId,Username,Last Name,First Name,End-of-Line Indicator\n#007,#ada,Lovelace,Ada,#\n",
            Student("007", "Ada Lovelace", "", "007", "ada"),
        ),
        (
            "Name,SID,Email,Role\nAda Lovelace,007,a@u.edu,Student\nL Euler,,e@u.edu,Instructor\n",
            Student("007", "Ada Lovelace", "a@u.edu", "007"),
        ),
    ],
)
def test_each_lms_keeps_its_identifiers_and_loses_its_other_rows(read, content, student):
    assert read(content) == (student,)


def test_a_workbook_shows_its_ids_as_the_spreadsheet_does(tmp_path):
    workbook = Workbook()
    workbook.active.append(["Notes"])
    sheet = workbook.create_sheet("Class")
    for row in (["Mechanics"], [], ["Student ID", "Name"], [7, "A"], [20260001.0, "A"], ["0012", "B"]):
        sheet.append(row)
    sheet["A4"].number_format = "00000"
    workbook.save(tmp_path / "roster.xlsx")
    assert [student.id for student in read_roster(find_roster(tmp_path))] == ["00007", "20260001", "0012"]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,name\na,A\n\na,B\n", 'line 4: The id "a" is also on line 2'),
        ("id,name\n,A\n", "line 2: This row has no id"),
        ("id,name,email\na,Lovelace, Ada,a@u.edu\n", "line 2: This row has 4 cells"),
        ('id,name\na,"Ada\nb,Bo\n', "line 2: A quotation mark"),
        ("id,name\n2.02601E+11,A\n", "has rounded this id"),
        ("ada,Ada Lovelace\n", "No column holds the students' ids"),
        ("id,name\na,A\nTotal: 1 student\n", "line 3: .* stands alone"),
        ("id,name\n", "lists no students"),
        ("", "is empty"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old Excel workbook"),
        (b"PK\x03\x04 cut short", "damaged"),
    ],
)
def test_a_mistake_is_placed(read, content, message):
    with pytest.raises(PolhodeError, match=message):
        read(content)


def test_there_must_be_one_roster(tmp_path):
    with pytest.raises(PolhodeError, match="no roster"):
        find_roster(tmp_path)
    (tmp_path / "roster.csv").touch()
    (tmp_path / "roster.xlsx").touch()
    with pytest.raises(PolhodeError, match="more than one"):
        find_roster(tmp_path)


@pytest.mark.parametrize("student_id", ["ada", "007", "A0012X", "j.smith-2", "a+b@u.edu", "zoë"])
def test_an_ordinary_id_is_its_own_folder(student_id):
    assert folder_name(student_id) == student_id


def test_awkward_ids_get_distinct_safe_folders():
    ids = [
        "ada",
        "Ada",
        "ADA",
        "a/b",
        "a\\b",
        "a_b",
        "..",
        ".",
        "../x",
        "x.",
        "con",
        "NUL.txt",
        "a:b",
        "y" * 300,
    ]
    folders = folder_names(ids)
    assert len({folder.casefold() for folder in folders.values()}) == len(ids)
    assert all(re.fullmatch(r"[\w~]{1,60}", folder) for folder in folders.values())
    assert folders["ada"] == "ada"
    assert folders["con"] != "con"
