import pytest

from grader.course.secret import seed

HOOP, ROD = 'exercise = "test-hoop"', 'exercise = "test-rod"'
POOL = 'pool = ["test-hoop", "test-rod"]'
CLASS = [f"s{n}" for n in range(30)]


def test_a_seed_never_changes():
    # printf '["hw1", "ada", 0]' | openssl dgst -sha256 -hmac secret
    assert seed(b"secret", "hw1", "ada", 0) == 0x07FD32A0B387D87D


def test_numbers_depend_on_the_student_and_the_secret(folder):
    folder.enrol(*CLASS)
    folder.build([])
    numbers = [str(problems[0].given) for problems in folder.variants().values()]
    folder.key_file.unlink()
    folder.write("keys/secret", "ab" * 32)
    folder.build([], reissue=True)
    numbers += [str(problems[0].given) for problems in folder.variants().values()]
    assert len(set(numbers)) >= 59


def test_a_repeat_gets_new_numbers_even_when_there_are_few(folder):
    folder.write("keys/secret", "ab" * 32)
    folder.enrol(*CLASS)
    folder.assign(ROD, ROD)
    folder.build([])
    assert all(first.given != second.given for first, second in folder.variants().values())


def test_ranges_and_parts(folder):
    folder.assign(f'{HOOP}\nparts = ["value"]\nranges = {{ mass = [2, 2.5] }}')
    folder.build([])
    for (problem,) in folder.variants().values():
        assert 2 <= problem.given["mass"].value <= 2.5
        assert [(part.label, part.name) for part in problem.parts] == [("1a", "value")]


@pytest.mark.parametrize(
    ("points", "shares"),
    [("", [1, 3]), ("points = 10", [2.5, 7.5]), ("points = 0.9", [0.23, 0.67]), ("points = 0", [0, 0])],
)
def test_points_are_shared_in_proportion(folder, points, shares):
    folder.assign(f"{HOOP}\n{points}")
    folder.build([])
    assert [part.points for part in folder.variants()["ada"][0].parts] == shares


def test_a_pool_is_worth_the_same_to_everyone(folder):
    folder.enrol(*CLASS)
    folder.assign(POOL, ROD)
    key = folder.build([]).key
    assert (key.points, key.labels, key.max_score) == ({"1a": 4, "1b": 3, "2a": 1}, ("1a", "1b", "2a"), 5)
    variants = folder.variants().values()
    assert {problems[0].exercise for problems in variants} == {"test-hoop", "test-rod"}
    assert {sum(part.points for problem in problems for part in problem.parts) for problems in variants} == {
        5
    }


def test_a_pool_used_twice_gives_two_exercises(folder):
    folder.enrol(*CLASS)
    folder.assign(POOL, POOL)
    folder.build([])
    assert all(first.exercise != second.exercise for first, second in folder.variants().values())


def test_only_numbers_require_units(folder):
    folder.assign(HOOP, top="require_units = true")
    folder.build([])
    assert [part.form.unit_required for part in folder.variants()["ada"][0].parts] == [False, True]
