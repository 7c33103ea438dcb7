"""The files of an attempt that are for a person to look at: PDFs, photos, and the like."""

from dataclasses import dataclass

from grader.files import digest_of
from grader.submissions.submission import Attempt
from grader.submissions.uploads import LazyFiles


@dataclass(frozen=True, slots=True)
class Scan:
    name: str
    digest: str


def scans_of(attempt: Attempt) -> tuple[Scan, ...]:
    """Every attachment but a receipt and the rest of the handout."""
    if not (files := attempt.attachments):
        return ()
    if isinstance(files, LazyFiles):
        digests = {name: upload.digest for name, upload in files.uploads.items()}
    else:
        digests = dict.fromkeys(files, "") | dict(getattr(files, "digests", {}))
    names = sorted(name for name in digests if not _is_ours(name.lower()))
    return tuple(Scan(name, digests[name] or digest_of(files[name])) for name in names)


def is_picture_or_pdf(name: str) -> bool:
    return name.lower().endswith((".pdf", ".png", ".jpg", ".jpeg", ".heic", ".gif", ".webp", ".tif", ".tiff"))


def _is_ours(name: str) -> bool:
    # Blackboard's receipt is a text file with "_attempt_" in its name.
    typed = name.endswith(".txt") and (name.startswith("answers") or "_attempt_" in name)
    return typed or name in ("variant.json", "readme.md")
