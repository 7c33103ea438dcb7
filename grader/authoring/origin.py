"""Where in the author's file something was declared, so that an error can point there."""

import inspect
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from grader.errors import PolhodeError

_ENGINE = str(Path(__file__).parent)


@dataclass(frozen=True, slots=True)
class Origin:
    file: str
    line: int | None = None

    @classmethod
    def of_caller(cls) -> Self:
        frame = inspect.currentframe()
        while frame and frame.f_back and frame.f_code.co_filename.startswith((_ENGINE, "<string>")):
            frame = frame.f_back
        return cls(frame.f_code.co_filename, frame.f_lineno) if frame else cls("")

    def error(self, problem: str, mend: str = "") -> PolhodeError:
        return PolhodeError(problem, file=self.file, line=self.line, mend=mend)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        """Turn any failure into a PolhodeError at the last line of this file that ran, or else here."""
        try:
            yield
        except (Exception, SystemExit) as error:
            if isinstance(error, PolhodeError) and error.file:
                raise
            steps = traceback.walk_tb(error.__traceback__)
            lines = [line for frame, line in steps if frame.f_code.co_filename == self.file]
            place = Origin(self.file, lines[-1] if lines else self.line)
            if isinstance(error, PolhodeError):
                raise place.error(error.problem, error.mend) from error
            if isinstance(error, SyntaxError) and error.filename and not error.filename.startswith("<"):
                raise Origin(error.filename, error.lineno).error(f"SyntaxError: {error.msg}.") from error
            raise place.error(f"{type(error).__name__}: {str(error).strip().rstrip('.')}.") from error
