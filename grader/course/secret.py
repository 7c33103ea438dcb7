"""The course's secret, and the seeds that come from it."""

import hmac
import json
import re
import secrets
from pathlib import Path

from grader.errors import PolhodeError
from grader.files import write_file

__all__ = ["make_secret", "read_secret", "secret_path", "seed"]


def secret_path(course_root: Path) -> Path:
    return course_root / "keys" / "secret"


def make_secret(course_root: Path) -> None:
    write_file(secret_path(course_root), secrets.token_hex(32) + "\n", private=True, durable=True)


def read_secret(course_root: Path) -> bytes:
    path = secret_path(course_root)
    digits = path.read_bytes().decode("utf-8-sig", "replace").strip()
    if not re.fullmatch(r"[0-9a-fA-F]{64}", digits):
        mend = "Restore it from your backup of keys/. If you have none, delete it and build again."
        raise PolhodeError("The course's secret is damaged.", file=path, mend=mend)
    return bytes.fromhex(digits)


def seed(secret: bytes, *names: str | int) -> int:
    """A 64-bit number that tells nothing of the secret or of the number for any other names."""
    return int.from_bytes(hmac.digest(secret, json.dumps(names).encode(), "sha256")[:8])
