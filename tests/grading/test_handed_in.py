from datetime import UTC, datetime

from grader.grading.handed_in import HandedIn, Source, load_handed_in, save_handed_in
from grader.submissions.submission import Answer, Submission


def test_code_files_are_kept_whatever_their_names(tmp_path):
    files = {"../../top.py": b"x = 1", "con.ipynb": b"{}"}
    submission = Submission(
        "ada", {"1a": Answer("2", "a.txt")}, files, datetime(2030, 1, 1, tzinfo=UTC), True
    )
    save_handed_in(tmp_path, HandedIn({"ada": submission}, {"ada": Source((), False)}), with_files=True)
    kept = load_handed_in(tmp_path).submissions["ada"]
    assert (dict(kept.files), kept.answers, kept.late) == (files, submission.answers, True)
    assert kept.submitted_at == submission.submitted_at
    assert [path.name for path in tmp_path.iterdir()] == ["handed-in"]
