"""`polhode compare`"""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer


def command(
    jsonl: Annotated[
        Path, typer.Option(metavar="FILE", help="A file with one case on each line, or - for standard input.")
    ],
    prove: Annotated[
        bool, typer.Option("--prove", help="Also ask SymPy to prove each right formula.")
    ] = False,
) -> None:
    """Judge answers against references, outside any course.

    It reads one case from each line of JSON, and prints one line of JSON for each.

    Example: polhode compare --jsonl cases.jsonl
    """
    from grader.decoding import decode
    from grader.judging.cases import judge_lines

    data = sys.stdin.buffer.read() if str(jsonl) == "-" else jsonl.read_bytes()
    lines = [line for line in decode(data, str(jsonl)).split("\n") if line.strip()]
    print("".join(f"{json.dumps(result)}\n" for result in judge_lines(lines, prove=prove)), end="")
