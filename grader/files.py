"""Atomic file writes, digests, and JSON files that carry a format number."""

import hashlib
import json
import os
import secrets
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from grader.errors import PolhodeError

FORMAT = 1  # of a file that has only gained fields, so that programs written for it still read it
NEWEST_FORMAT = 2  # of a file that an older polhode would misread


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def digest_of_files(folder: Path, suffix: str | tuple[str, ...] = "") -> str:
    """Of the names and contents of all the files under `folder` that end in `suffix`."""
    digest = hashlib.sha256()
    for parent, folders, names in os.walk(folder, followlinks=True):
        folders[:] = sorted(set(folders) - {"__pycache__"})
        for path in (Path(parent, name) for name in sorted(names) if name.lower().endswith(suffix)):
            if path.is_file():
                name = path.as_posix().removeprefix(folder.as_posix())
                digest.update(ascii((name, digest_of(path.read_bytes()))).encode())
    return digest.hexdigest()


def short_digest(*values: object) -> str:
    """Eight characters that stand for plain values: text, numbers, and lists or dicts of them."""
    return digest_of(ascii(values).encode())[:8]


def write_file(
    path: Path, content: str | bytes | Iterator[str], *, private: bool = False, durable: bool = False
) -> None:
    """Replace `path` in one step. `durable` also survives a power cut; use it for what cannot be remade."""
    path.parent.mkdir(parents=True, exist_ok=True)
    pieces = content if isinstance(content, Iterator) else [content]
    draft = path.with_name(f".{secrets.token_hex(6)}.tmp")
    mode = 0o600 if private else 0o666
    try:
        with open(draft, "xb", opener=lambda name, flags: os.open(name, flags, mode)) as file:
            for piece in pieces:
                file.write(piece.encode("utf-8", "replace") if isinstance(piece, str) else piece)
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.replace(path)
    except BaseException:
        draft.unlink(missing_ok=True)
        raise
    if durable and os.name == "posix":
        folder = os.open(path.parent, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)


def to_json(content: Mapping[str, Any], *, indent: int | None = None) -> str:
    return (
        json.dumps({"format": FORMAT, **content}, ensure_ascii=False, allow_nan=False, indent=indent) + "\n"
    )


def to_json_with(content: Mapping[str, Any], name: str, items: Iterable[Any]) -> Iterator[str]:
    """With a long list as its last field. It comes in pieces, so that the whole is never in memory."""
    encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode
    head = to_json({field: value for field, value in content.items() if field != name} | {name: []})
    yield head.removesuffix("]}\n")
    for index, item in enumerate(items):
        yield ", " * bool(index) + encode(item)
    yield "]}\n"


def read_json(path: Path) -> dict[str, Any]:
    """Read a JSON file of ours, refusing one that a newer polhode wrote."""
    restore = "Restore it from a backup or from where you got it."
    try:
        content = json.loads(path.read_bytes())
    except OSError as error:
        raise PolhodeError(f"It cannot be opened: {error.strerror}.", file=path) from error
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise PolhodeError("It is not valid JSON.", file=path, line=line, mend=restore) from error
    if not isinstance(content, dict) or not isinstance(content.get("format"), int):
        raise PolhodeError('It has no "format" number, so polhode did not write it.', file=path, mend=restore)
    if content["format"] > NEWEST_FORMAT:
        raise PolhodeError(
            f"It has format {content['format']}, and this polhode reads formats up to {NEWEST_FORMAT}.",
            file=path,
            mend="Upgrade polhode.",
        )
    return content
