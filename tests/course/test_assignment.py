from datetime import UTC, datetime

import pytest

from grader.course.course import find_course
from grader.errors import PolhodeError

HOOP = 'exercise = "test-hoop"'


@pytest.mark.parametrize(
    ("due", "moment"),
    [
        ("2030-01-15 17:00:00", (2030, 1, 15, 16)),
        ("2030-07-15T17:00:00", (2030, 7, 15, 15)),
        ("2030-01-15T17:00:00-05:00", (2030, 1, 15, 22)),
        ('"2030-01-15 17:00"', (2030, 1, 15, 16)),
        ("2030-01-15", (2030, 1, 15, 22, 59, 59)),
        ('"2030-01-15"', (2030, 1, 15, 22, 59, 59)),
    ],
)
def test_a_due_date_is_on_the_courses_clocks(folder, due, moment):
    folder.assign(HOOP, top=f"due = {due}")
    assert find_course(folder.root / "exercises").assignment("hw").due == datetime(*moment, tzinfo=UTC)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ('titel = "A"', 1, 'Did you mean "title"?'),
        ("title = Homework", 1, "Put text in quotes"),
        ('\ndue = "Friday"', 2, "Write it like 2027-01-31"),
        ('title = "A"', None, "Add [[problems]]"),
        (f"[[problem]]\n{HOOP}", 1, 'Did you mean "problems"?'),
        (f"[problems]\n{HOOP}", 1, "[[double brackets]]"),
        (f"[[problems]]\n{HOOP}\n{HOOP}", 3, "begin the problem with [[problems]]"),
        (
            f"[[problems]]\n{HOOP}\npoints = 1\n[[problems]]\n{HOOP}\npoints = -1",
            6,
            "greater than or equal to 0",
        ),
        (f"[[problems]]\n{HOOP}\npoints = nan", 3, "It must be a number."),
        (f"[[problems]]\n{HOOP}\npoints = 2,5", 3, "decimal point"),
        (f"[[problems]]\n{HOOP}\npractice = true", 3, "Move it above"),
        (f'[[problems]]\n{HOOP}\n[[problems]]\nexcercise = "a"', 4, 'Did you mean "exercise"?'),
        (f"[[problems]]\n{HOOP}\n[[problems]]\npoints = 1", 3, "either exercise"),
        (f'[[problems]]\n{HOOP}\npool = ["test-rod"]', 1, "either exercise"),
        ('[[problems]]\npool = [\n"a",\n"a",\n]', 2, "twice"),
        (f"[[problems]]\n{HOOP}\nparts = []", 3, "empty"),
        (f"[[problems]]\n{HOOP}\n[problems.ranges]\nradius = [1, 2]\nmass = [3, 2]", 5, "the lower first"),
        ('[[problems]]\n\nexercise = "test-hop"', 3, "Did you mean test-hoop?"),
        ('[[problems]]\npool = ["test-rod", "test-hop"]', 2, "Did you mean test-hoop?"),
        (f'[[problems]]\n{HOOP}\nparts = ["valeu"]\nranges.mass = [2, 3]', 3, "moment, value"),
        (f'[[problems]]\n{HOOP}\nparts = ["value"]\nranges.mas = [2, 3]', 4, "mass, radius"),
    ],
)
def test_a_mistake_gets_its_line_and_mend(folder, text, line, words):
    folder.write("assignments/hw.toml", text)
    with pytest.raises(PolhodeError) as raised:
        folder.build()
    assert (raised.value.file.name, raised.value.line) == ("hw.toml", line)
    assert words in str(raised.value)
    assert not folder.key_file.exists()


@pytest.mark.parametrize(
    ("setting", "meant"), [('timezone = "Europe/Berln"', "Europe/Berlin"), ('notation = "tailor"', "taylor")]
)
def test_a_misspelt_setting_of_the_course(folder, setting, meant):
    folder.write("course.toml", f'title = "A"\n{setting}')
    with pytest.raises(PolhodeError, match=f'course.toml, line 2: .* Did you mean "{meant}"'):
        find_course(folder.root)


def test_an_assignment_is_found_by_its_exact_name_or_path(folder):
    course = find_course(folder.root)
    assert course.assignment("assignments/hw.toml").name == "hw"
    with pytest.raises(PolhodeError, match='Did you mean "hw"'):
        course.assignment("HW")


@pytest.mark.parametrize(
    "data",
    [
        'title = "Mécanique générale"\r\n'.encode("utf-8-sig"),
        'title = "Mécanique générale"\r\n'.encode("utf-16"),
        'title = "Mécanique générale"\r'.encode("cp1252"),
        "title\u00a0= “Mécanique générale”".encode(),
    ],
)
def test_toml_reads_however_it_was_saved(tmp_path, data):
    (tmp_path / "course.toml").write_bytes(data)
    assert find_course(tmp_path).title == "Mécanique générale"
