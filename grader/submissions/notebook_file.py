"""The answers in a saved notebook. Only the cells' sources and outputs are used: editors lose the rest."""

import ast
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from grader.decoding import plain_lines
from grader.errors import PolhodeError
from grader.handouts.recording import RECORD, cell_stamp
from grader.submissions.answers import Labels, settle
from grader.submissions.cell_source import CALL, Call, find_calls, names_in, parse_cell, with_backslashes
from grader.submissions.submission import Answer, Sheet

_IDENTITY = re.compile(r"^[# \t]*ASSIGNMENT, STUDENT = (.{1,500})", re.MULTILINE)
_BEGINS_WITH_CALL = re.compile(r"(?:\s*+#.*+)*+\s*answer\(")
_MOST_CELLS, _MOST_CODE = 5000, 1_000_000
_RUN_AND_SAVE = "Run all cells, then save the notebook."


@dataclass(frozen=True, slots=True)
class _Cell:
    number: int
    source: str
    printed: str
    failed: bool
    count: int | None


def read_notebook(name: str, text: str, labels: Labels) -> Sheet:
    cells = list(_cells(name, text))
    if len(cells) > _MOST_CELLS or sum(len(c.source) for c in cells if CALL.search(c.source)) > _MOST_CODE:
        mend = "Hand in a copy with only the cells that your answers need."
        raise PolhodeError("This notebook has too much code to read.", file=name, mend=mend)
    given = [answer for index in range(len(cells)) for answer in _answers(name, cells, index)]
    answers, notes = settle(given, labels)
    assignment, student = identity(cell.source for cell in cells)
    return Sheet(assignment, student, answers, tuple(notes))


def code_cells(name: str, text: str) -> dict[int, str]:
    """The source of each, by its number."""
    return {cell.number: cell.source for cell in _cells(name, text)}


def _cells(name: str, text: str) -> Iterator[_Cell]:
    mend = "Open it in Jupyter, save it, and hand in the saved .ipynb file."
    try:
        content = json.loads(text, strict=False)
    except (ValueError, RecursionError) as error:
        line = getattr(error, "lineno", None)
        raise PolhodeError(
            "This notebook is damaged or cut short.", file=name, line=line, mend=mend
        ) from error
    if not isinstance(content, dict) or not isinstance(content.get("cells"), list):
        raise PolhodeError(
            "It has no cells, so it is not a notebook of today's format.", file=name, mend=mend
        )
    for number, cell in enumerate(_objects(content["cells"]), 1):
        source = plain_lines(_joined(cell.get("source"))).replace("\xa0", " ")
        # One stray key press turns an answer's cell into Markdown.
        if cell.get("cell_type") not in ("markdown", "raw") or _BEGINS_WITH_CALL.match(source):
            outputs = _objects(cell.get("outputs"))
            printed = "".join(_joined(output.get("text")) for output in outputs).replace("\r\n", "\n")
            failed = any(output.get("output_type") == "error" for output in outputs)
            count = cell.get("execution_count")
            yield _Cell(number, source, printed, failed, count if isinstance(count, int) else None)


def _objects(items: object) -> list[dict[str, Any]]:
    return [item for item in items if isinstance(item, dict)] if isinstance(items, list) else []


def _joined(text: object) -> str:
    pieces = text if isinstance(text, list) else [text]
    # JSON can hold half a surrogate pair, which nothing later could write.
    return "".join(piece for piece in pieces if isinstance(piece, str)).encode("utf-8", "replace").decode()


def identity(sources: Iterable[str]) -> tuple[str | None, str | None]:
    """The assignment and the student that a handout's code names."""
    for source in sources:
        if line := _IDENTITY.search(source):
            match parse_cell(line[1]):
                case ast.Module([ast.Expr(ast.Tuple([ast.Constant(str(name)), ast.Constant(str(student))]))]):
                    return name, student
    return None, None


def _records(cell: _Cell) -> dict[str, tuple[str, str]]:
    """By label, the value that the cell printed and the stamp of the source that it had then."""
    records = {}
    for line in cell.printed.split("\n"):
        if record := RECORD.match(line):
            with suppress(ValueError):  # edited by hand, or cut short by the editor: as good as missing
                records[record[1]] = (with_backslashes(_joined(json.loads(record[2]))), record[3])
    return records


def _answers(name: str, cells: list[_Cell], index: int) -> Iterator[tuple[str, Answer]]:
    cell = cells[index]
    calls, records = find_calls(cell.source), _records(cell)
    called = {call.label for call in calls}
    for label, (_, stamp) in records.items():
        if label not in called and stamp == cell_stamp(cell.source):  # a label that a loop supplied
            calls.append(Call(label, None, 1))
    for call in calls:
        text, warning = call.text or "", ""
        if call.text is None and call.label in records:
            text, stamp = records[call.label]
            warning = _staleness(cells, index, call, stamp)
        elif call.text is None:
            why = "stopped with an error" if cell.failed else "has no saved output"
            warning = f"Cell {cell.number} computes this answer but {why}, so its value is missing. "
            warning += f"{_RUN_AND_SAVE} Or type the answer between quotation marks."
        yield call.label, Answer(text, name, call.line, warning, cell.number)


def _staleness(cells: list[_Cell], index: int, call: Call, stamp: str) -> str:
    cell = cells[index]
    if stamp not in ("none", cell_stamp(cell.source)):
        cause = "is stale: the cell was edited after it last ran"
    elif changed := _changed_input(cells, index, call):
        cause = f"may be stale: cell {changed.number}, which it depends on, was not run before it"
    else:
        return ""
    return f"The saved output of cell {cell.number} {cause}. The saved value counts. {_RUN_AND_SAVE}"


def _changed_input(cells: list[_Cell], index: int, call: Call) -> _Cell | None:
    """A cell above that sets a variable which the answer rests on, and ran after that variable was used."""
    count, own = cells[index].count, parse_cell(cells[index].source)
    if count is None or own is None:
        return None
    set_here = _names_set(own)
    used_at = dict.fromkeys((names_in(own) - set_here) if call.names & set_here else call.names, count)
    used_at.pop("answer", None)
    for cell in reversed(cells[:index]):
        if not any(name in cell.source for name in used_at) or not (tree := parse_cell(cell.source)):
            continue
        if supplied := _names_set(tree) & used_at.keys():
            if cell.count is None or cell.count > min(used_at.pop(name) for name in supplied):
                return cell
            used_at |= dict.fromkeys(names_in(tree) - _names_set(tree) - {"answer"}, cell.count)
    return None


def _names_set(tree: ast.Module) -> set[str]:
    functions = [node for node in tree.body if isinstance(node, ast.FunctionDef)]
    nodes = (node for statement in tree.body if statement not in functions for node in ast.walk(statement))
    variables = {node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store)}
    return variables | {function.name for function in functions}
