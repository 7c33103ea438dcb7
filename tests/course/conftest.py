"""A small course with exercises of its own, which a test may edit."""

import pytest

from grader.course.course import find_course
from grader.course.key import load_key
from grader.handouts.build import build

HOOP = """
from grader import exercise

@exercise(topics=["solids"])
def hoop(x):
    mass = x.given("mass", symbol="M", unit="kg", between=(1, 90), step=0.01)
    radius = x.given("radius", symbol="R", unit="m", between=(1, 9), step=0.01)
    x.statement("A hoop has << mass | equals >> and << radius | equals >>.")
    x.expression("moment", "Find its moment.", mass * radius**2)
    x.quantity("value", "Evaluate it.", mass * radius**2, unit="kg m^2", points=3)
"""
ROD = """
from grader import exercise

@exercise(topics=["solids"])
def rod(x):
    length = x.given("length", symbol="l", unit="m", between=(1, 4), step=1)
    x.statement("A rod has << length | equals >>.")
    x.quantity("centre", "Where is its centre?", length / 2, unit="m")
"""


class Folder:
    def __init__(self, root):
        self.root = root
        self.key_file = root / "keys" / "hw.json"

    def write(self, name, text):
        (self.root / name).parent.mkdir(parents=True, exist_ok=True)
        (self.root / name).write_text(text, encoding="utf-8")

    def edit(self, name, old, new):
        text = (self.root / name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))

    def enrol(self, *ids):
        self.write("roster.csv", "id,name\n" + "".join(f"{id},Student {id}\n" for id in ids))

    def assign(self, *problems, top=""):
        self.write("assignments/hw.toml", top + "".join(f"\n[[problems]]\n{entry}" for entry in problems))

    def build(self, formats=("txt", "html"), **options):
        return build(find_course(self.root), "hw", formats, **options)

    def key(self):
        return load_key(find_course(self.root), "hw")

    def variants(self):
        key = self.key()
        return {student: key.problems(student) for student in key.student_ids}


@pytest.fixture
def folder(tmp_path):
    folder = Folder(tmp_path)
    folder.write("course.toml", 'title = "Mechanics"\ntimezone = "Europe/Berlin"\n')
    folder.write("exercises/test_hoop.py", HOOP)
    folder.write("exercises/test_rod.py", ROD)
    folder.enrol("ada", "bob")
    folder.assign('exercise = "test-hoop"', 'exercise = "test-rod"')
    return folder
