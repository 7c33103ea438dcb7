"""Builds and checks wheels of polhode, which is not on a package index."""

import hashlib
import io
import re
import stat
import zipfile
from base64 import urlsafe_b64encode
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.metadata import distribution
from pathlib import Path
from typing import Self

from grader.authoring.packages import ROOT
from grader.errors import PolhodeError

_BANK = ("exercises", "solutions")
_PACKAGES = ("grader", "templates", *_BANK)
_METADATA = ("METADATA", "WHEEL", "entry_points.txt", "licenses/LICENSE")


def zipped(files: Mapping[str, str | bytes]) -> bytes:
    """The same files always give the same bytes. A script is executable."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            member = zipfile.ZipInfo(name)
            member.create_system = 3  # Unix, or the mode would be ignored
            member.external_attr = (stat.S_IFREG | (0o755 if is_script(content) else 0o644)) << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def is_script(content: str | bytes) -> bool:
    return content[:2] in ("#!", b"#!")


@dataclass(frozen=True, slots=True)
class Wheel:
    name: str
    files: Mapping[str, bytes]

    @classmethod
    def read(cls, path: Path) -> Self:
        mend = "Build one in polhode's source folder with `pip wheel --no-deps .`, and name that."
        try:
            with zipfile.ZipFile(path) as archive:
                files = {name: archive.read(name) for name in archive.namelist() if not name.endswith("/")}
        except OSError as error:
            raise PolhodeError(f"It cannot be opened: {error.strerror}.", file=path, mend=mend) from error
        except zipfile.BadZipFile as error:
            raise PolhodeError("It is damaged, or not a wheel.", file=path, mend=mend) from error
        if "grader/cli/autograde.py" not in files or not any(n.endswith(".dist-info/WHEEL") for n in files):
            raise PolhodeError("It is not a polhode wheel that can run in CI.", file=path, mend=mend)
        return cls(path.name, files)

    @classmethod
    @cache
    def installed(cls) -> Self:
        """The polhode that is running, packed again."""
        package = distribution("polhode")
        names = [file.as_posix() for file in package.files or () if file.parts[0] in _PACKAGES]
        # An editable installation lists none of its files.
        names = names or [
            path.relative_to(ROOT).as_posix()
            for folder in _PACKAGES
            for path in (ROOT / folder).rglob("[!.]*")
            if path.is_file()
        ]
        files = {name: (ROOT / name).read_bytes() for name in sorted(names) if "__pycache__" not in name}
        for name in _METADATA:
            if text := package.read_text(name):
                files[f"polhode-{package.version}.dist-info/{name}"] = text.encode()
        return cls(f"polhode-{package.version}-py3-none-any.whl", files)

    def without_bank(self) -> "Wheel":
        """Enough to check and to mark, with no exercise's solution in it."""
        files = {name: data for name, data in self.files.items() if name.partition("/")[0] not in _BANK}
        for name in [name for name in files if name.endswith(".dist-info/entry_points.txt")]:
            files[name] = re.sub(rb"\[polhode\.exercises\][^\[]*", b"", files[name])
        return Wheel(self.name, files)

    def packed(self) -> bytes:
        return _packed(tuple(self.files.items()))


@lru_cache(maxsize=2)
def _packed(contents: tuple[tuple[str, bytes], ...]) -> bytes:
    folder = next(name for name, _ in contents if name.endswith(".dist-info/WHEEL")).removesuffix("WHEEL")
    files = {name: data for name, data in contents if name != f"{folder}RECORD"}
    rows = [f"{name},sha256={_digest(data)},{len(data)}\n" for name, data in files.items()]
    return zipped({**files, f"{folder}RECORD": "".join([*rows, f"{folder}RECORD,,\n"])})


def _digest(data: bytes) -> str:
    return urlsafe_b64encode(hashlib.sha256(data).digest()).decode().rstrip("=")
