"""The process behind `proof`: it reads trees as lines of JSON, and builds SymPy's objects from them."""

import faulthandler
import json
import sys
from collections.abc import Callable
from typing import Any

import sympy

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


def _build(tree: list[Any], ranges: dict[str, list[float | None]]) -> Any:
    op, branches, text = tree
    args = [_build(branch, ranges) for branch in branches]
    match op:
        case "number":
            return sympy.Rational(text)
        case "symbol":
            return _symbol(text, *ranges[text.rstrip("'")])
        case "constant":
            return sympy.pi if text == "pi" else sympy.I
        case "unit":
            return sympy.pi / 180
        case "sum" | "equation":
            return sympy.Add(*args)
        case "product":
            return sympy.Mul(*args)
        case "neg":
            return -args[0]
        case "inverse":
            return 1 / args[0]
        case "power":
            return args[0] ** args[1]
    return sympy.real_root(args[0], 3) if text == "cbrt" else getattr(sympy, _RENAMED.get(text, text))(*args)


def _holds(answer: list[Any], reference: list[Any], ranges: dict[str, list[float | None]]) -> bool:
    left, right = _build(answer, ranges), _build(reference, ranges)
    if answer[0] == "equation":
        return bool(sympy.simplify(sympy.cancel(left / right)).is_nonzero)
    return any(method(left - right) == 0 for method in _METHODS)


def main() -> None:
    for line in sys.stdin:
        # This watchdog runs outside Python, so it also ends a long integer calculation.
        faulthandler.dump_traceback_later(_SECONDS, exit=True)
        request = json.loads(line)
        proved = all(
            _holds(answer, reference, request["ranges"]) for answer, reference in request["identities"]
        )
        faulthandler.cancel_dump_traceback_later()
        print("proved" if proved else "open", flush=True)


if __name__ == "__main__":
    main()
