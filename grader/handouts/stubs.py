"""The function that a code part asks for, as Python for the student to finish."""

import re
import textwrap

from grader.problem import Function

__all__ = ["described", "stub"]

_WIDTH = 96


def stub(function: Function) -> str:
    entries = [
        *(f"{name}: {meaning}" for name, meaning in function.parameters),
        f"Returns {function.returns}",
    ]
    docstring = "\n".join(textwrap.fill(entry, _WIDTH - 4, subsequent_indent="    ") for entry in entries)
    escaped = docstring.replace("\\", "\\\\").replace('"""', "'''")
    body = textwrap.indent(f'"""\n{escaped}\n"""\n...', "    ")
    example = textwrap.indent(_example(function, "\n{}\n"), "# ")
    return f"def {function.signature}:\n{body}\n\n\n{example}"


def described(function: Function) -> str:
    """In Markdown, for a statement."""
    entries = [f"- `{name}`: {_escaped(meaning)}" for name, meaning in function.parameters]
    listed = "\n".join([*entries, f"- Returns {_escaped(function.returns)}"])
    example = _example(function, "\n\n```\n{}\n```\n\n")
    return f"`def {function.signature}:`\n\n{listed}\n\n{example}"


def _escaped(text: str) -> str:
    return re.sub(r"[\\`*_$<\[]", r"\\\g<0>", text)


def _example(function: Function, code_layout: str) -> str:
    call, result = map(code_layout.format, function.example)
    return f"For example, for the call{call}a right result is{result}".rstrip()
