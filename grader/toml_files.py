"""Reads a TOML file into a model, with errors that give the file, the line and how to fix it."""

import re
import tomllib
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError

from grader.decoding import decode
from grader.errors import PolhodeError

__all__ = ["Table", "did_you_mean", "line_of", "load_toml", "parsed"]

Model = TypeVar("Model", bound=BaseModel)
Place = Sequence[str | int]  # the keys and indices that lead to a value

_AS_TYPED = str.maketrans("“”„‘’−\u00a0\u202f", '"""\'\'-  ', "\u200b\ufeff")
_DECIMAL_COMMA = re.compile(r"= *-?\d+,\d")
_SYNTAX_MENDS = {
    "Cannot overwrite": "An earlier line sets this too. Delete one, or begin the problem with [[problems]].",
    "Cannot declare": "A table that comes several times needs double brackets, as in [[problems]].",
    "Invalid value": 'Put text in quotes, as in title = "Homework 1"; true and false are in lower case.',
    "Illegal character": "Close the quotes.",
    "Unterminated": "Close the quotes.",
    "Unclosed": "Separate the items with commas, and close the bracket.",
    "Unescaped": "Put text that holds a backslash in 'single quotes'.",
    "Expected newline": "Write a number like 2.5, a time like 2027-01-31 17:00:00, and text in quotes.",
    "Invalid date": "Write a time like 2027-01-31 17:00:00.",
}
_WANTED = {
    "string": "text in quotes",
    "float": "a number",
    "finite": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "list": "a list: values in [brackets], or tables that each start with [[double brackets]]",
    "dict": "a table",
    "model": "a table",
    "datetime": "a time like 2027-01-31 17:00:00",
}
_WANTED["tuple"] = _WANTED["list"]


class Table(BaseModel):
    """The base of our files' models: a misspelt key is an error, not a setting silently ignored."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


def load_toml(path: Path, model: type[Model]) -> Model:
    """Read and check a file. A validator's ValueError is shown as it is, so it should include the fix."""
    content = _parse(_text(path), path)
    try:
        return model.model_validate(content)
    except ValidationError as error:
        # A misspelt key is also a missing one, and the misspelling is the better thing to hear of.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
        problem, mend = _explain(fault, model)
        raise PolhodeError(problem, file=path, line=line_of(path, fault["loc"]), mend=mend) from error


def did_you_mean(word: str, known: Iterable[str], otherwise: str = "") -> str:
    """Suggest the nearest name; failing that, say `otherwise` or list the names."""
    names = {name.casefold(): name for name in known}
    if near := get_close_matches(word.casefold(), names, n=1):
        return f'Did you mean "{names[near[0]]}"?'
    return otherwise or f"Choose from: {', '.join(names.values())}."


def line_of(path: Path, place: Place) -> int | None:
    """The line that sets the value at `place`, or else the nearest table around it."""
    lines = _text(path).translate(_AS_TYPED).split("\n")

    def depth_within(count: int) -> int:
        # tomllib keeps no positions, so ask how much of `place` the file's first lines hold.
        for end in range(count, len(lines) + 1):
            try:
                return _depth(tomllib.loads("\n".join(lines[:end]) + "\n"), place)
            except tomllib.TOMLDecodeError:
                continue
        return 0

    return bisect_left(range(len(lines) + 1), depth_within(len(lines)), key=depth_within) or None


def _depth(content: Any, place: Place) -> int:
    for depth, step in enumerate(place):
        try:
            content = content[step]
        except (LookupError, TypeError):
            return depth
    return len(place)


def _text(path: Path) -> str:
    try:
        return decode(path.read_bytes(), str(path))
    except OSError as error:
        raise PolhodeError(f"It cannot be opened: {error.strerror}.", file=path) from error


@lru_cache(maxsize=8)
def parsed(text: str) -> Mapping[str, Any]:
    """Do not change it: it is kept, since a long marking policy is read several times for each edit."""
    return tomllib.loads(text)


def _parse(text: str, path: Path) -> Mapping[str, Any]:
    try:
        return parsed(text)
    except tomllib.TOMLDecodeError as error:
        if (plain := text.translate(_AS_TYPED)) != text:  # an editor's curly quotes and no-break spaces
            return _parse(plain, path)
        reason, _, where = str(error).partition(" (at ")
        line = re.match(r"line (\d+)", where)
        mends: Iterator[str] = (mend for start, mend in _SYNTAX_MENDS.items() if reason.startswith(start))
        if line and _DECIMAL_COMMA.search(text.split("\n")[int(line[1]) - 1]):
            mends = iter(["Write a number with a decimal point, as in 0.5."])
        raise PolhodeError(
            f"This is not valid TOML ({reason[0].lower()}{reason[1:]}).",
            file=path,
            line=int(line[1]) if line else text.rstrip().count("\n") + 1,
            mend=next(mends, "Each line is key = value, a [table], or a # comment."),
        ) from error


def _explain(fault: Mapping[str, Any], model: type[BaseModel]) -> tuple[str, str]:
    place, kind = fault["loc"], fault["type"]
    key = next((step for step in reversed(place) if isinstance(step, str)), "")
    if kind == "extra_forbidden":
        if len(place) > 1 and key in _keys(model):
            return f'"{key}" does not belong in this table.', "Move it above the first [table] of the file."
        return f'"{key}" is not a key here.', did_you_mean(key, _keys(_model_at(model, place[:-1])))
    if kind == "missing":
        return f'"{key}" is missing.', "Add it."
    if kind == "value_error":
        return str(fault["ctx"]["error"]), ""
    if wanted := _WANTED.get(kind.split("_")[0]):
        return f'"{key}" has the wrong kind of value.', f"It must be {wanted}."
    return f'"{key}" cannot be {fault["input"]!r}.', re.sub(r"^\w+ should", "It should", fault["msg"]) + "."


def _keys(model: type[BaseModel]) -> dict[str, Any]:
    return {field.alias or name: field.annotation for name, field in model.model_fields.items()}


def _model_at(model: type[BaseModel], place: Place) -> type[BaseModel]:
    for step in place:
        model = _model_in(_keys(model).get(str(step))) or model
    return model


def _model_in(annotation: Any) -> type[BaseModel] | None:
    if arguments := get_args(annotation):
        return next(filter(None, map(_model_in, arguments)), None)
    return annotation if isinstance(annotation, type) and issubclass(annotation, BaseModel) else None
