"""A computed answer as text, and the line that it leaves in its cell's output.

These functions are copied into a notebook's setup cell, for students without polhode, and into the sandbox.
So they use only each other and the standard library, and nothing that Python 3.8 lacks.
"""

import json
import re
import sys
import zlib
from typing import Any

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
