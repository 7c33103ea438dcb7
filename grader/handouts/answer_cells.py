"""The code cells of a handout's notebook, and the line that an answer leaves in its cell's output.

`as_text`, `cell_stamp` and `record` are copied into the setup cell, for students without polhode. So they
use only each other and the standard library, and nothing that Python 3.8 lacks.
"""

import inspect
import json
import re
import sys
import textwrap
import zlib
from collections.abc import Mapping
from functools import cache
from typing import Any

from grader.problem import Form

RECORD = re.compile(r'(?>.*?Recorded )(\S+) as (".*") \(cell (\w+)\)$')


def as_text(value: Any) -> str:
    if hasattr(value, "magnitude") and hasattr(value, "units"):  # Pint
        return f"{as_text(value.magnitude)} {re.sub('^1 /', '/', format(value.units, '~D'))}".strip()
    if hasattr(value, "to_matrix"):  # sympy.physics.vector: components, if all are in one frame
        vectors = [vector for term in value.args for vector in term[1:]]
        frames = {v.args[0][1] if hasattr(v, "args") else v for v in vectors}
        if len(frames) == 1:
            return as_text(value.to_matrix(*frames))
    if getattr(value, "is_Equality", False):
        return f"{as_text(value.lhs)} = {as_text(value.rhs)}"
    if hasattr(value, "tolist"):  # NumPy and SymPy; a single column is a vector
        column = tuple(getattr(value, "shape", ()))[1:] == (1,)
        value = [row[0] for row in value.tolist()] if column else value.tolist()
    if isinstance(value, dict):
        return ", ".join(f"{name} = {as_text(item)}" for name, item in value.items())
    if isinstance(value, (list, tuple, set)):
        return f"[{', '.join(map(as_text, value))}]"
    return "" if value is None or value is ... else str(value)


def cell_stamp(source: str) -> str:
    return format(zlib.crc32(re.sub(r"#.*|\s", "", source).encode("utf-8", "replace")), "08x")


def record(label: str, value: Any) -> None:
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    stamp = cell_stamp(shell.history_manager.input_hist_raw[-1]) if shell else "none"
    print(f"Recorded {label} as {json.dumps(as_text(value), ensure_ascii=False)} (cell {stamp})")


@cache
def _fallback() -> str:
    functions = "\n".join(inspect.getsource(function) for function in (as_text, cell_stamp, record))
    source = f"import json, re, sys, zlib\nfrom typing import Any\n\n{functions}\nanswer = record"
    return textwrap.indent(source, "    ")


def setup_cell(assignment: str, student_id: str, variant: Mapping[str, Any]) -> str:
    """The first cell. It carries the variant, since in Colab no file lies beside the notebook."""
    names = ", ".join(json.dumps(name, ensure_ascii=False) for name in (assignment, student_id))
    return f"""\
# Run this cell first, and leave it as it is. It says whose notebook this is.
ASSIGNMENT, STUDENT = {names}
try:
    from grader.notebook import answer_for

    answer = answer_for({json.dumps(variant, separators=(",", ":"))!r})
except Exception:  # Without polhode your answers count all the same, but are not checked as you go.
{_fallback()}"""


def answer_cell(label: str, form: Form) -> str:
    call = f'answer("{label}", r"""...""")'
    if form.symbols:
        return f"# Symbols: {', '.join(symbol.name for symbol in form.symbols)}\n{call}"
    return f"# Unit: {form.unit}\n{call}" if form.numeric and form.unit else call
