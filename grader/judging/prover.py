"""The process behind `proof`: it reads trees as lines of JSON, and builds SymPy's objects from them."""

import faulthandler
import json
import sys
from collections.abc import Callable
from typing import Any

import sympy

from grader.judging.symbolic import to_sympy
from grader.reading.tree import Node

_SECONDS = 3
_RENAMED = {"abs": "Abs", "conj": "conjugate", "min": "Min", "max": "Max"}
_METHODS: tuple[Callable[[Any], Any], ...] = (
    lambda gap: gap,
    lambda gap: sympy.expand(sympy.numer(sympy.together(gap))),
    lambda gap: sympy.expand(sympy.numer(sympy.together(gap.rewrite(sympy.exp)))),
    sympy.simplify,
)


def _symbol(name: str, low: float | None, high: float | None) -> Any:
    if low is not None and low >= 0:
        return sympy.Symbol(name, positive=True)
    return (
        sympy.Symbol(name, negative=True) if high is not None and high <= 0 else sympy.Symbol(name, real=True)
    )


def _tree(fields: list[Any]) -> Node:
    op, branches, text = fields
    return Node(op, tuple(map(_tree, branches)), text)


def _holds(answer: Node, reference: Node, ranges: dict[str, list[float | None]]) -> bool:
    def build(node: Node, args: list[Any]) -> Any:
        match node.op, node.text:
            case "number", text:
                return sympy.Rational(text)
            case "symbol", text:
                return _symbol(text, *ranges[text.rstrip("'")])
            case "constant", _:
                return sympy.I
            case "equation", _:
                return sympy.Add(*args)
            case "call", "cbrt":
                return sympy.real_root(args[0], 3)
        return getattr(sympy, _RENAMED.get(node.text, node.text))(*args)

    left, right = to_sympy(answer, build), to_sympy(reference, build)
    if answer.op == "equation":
        return bool(sympy.simplify(sympy.cancel(left / right)).is_nonzero)
    return any(method(left - right) == 0 for method in _METHODS)


def main() -> None:
    for line in sys.stdin:
        # This watchdog runs outside Python, so it also ends a long integer calculation.
        faulthandler.dump_traceback_later(_SECONDS, exit=True)
        request = json.loads(line)
        proved = all(
            _holds(_tree(answer), _tree(reference), request["ranges"])
            for answer, reference in request["identities"]
        )
        faulthandler.cancel_dump_traceback_later()
        print("proved" if proved else "open", flush=True)


if __name__ == "__main__":
    main()
