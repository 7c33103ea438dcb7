"""The students' web page. Only `app` and `server`, and what they import, need the `web` extra."""

from pathlib import Path


def database_path(course_root: Path) -> Path:
    """Here, so that `grade` can tell that a course has no page without loading any more of this package."""
    return course_root / "keys" / "server.db"
