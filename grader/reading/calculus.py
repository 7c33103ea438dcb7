"""Derivatives of formula trees: for d/dt(…) in an answer, and for errors carried into a derivative."""

from collections.abc import Callable

from grader.reading.source import Unreadable
from grader.reading.tree import ONE, TWO, ZERO, Node, add, call, invert, listing, multiply, negate, power


def _over_root(x: Node) -> Node:
    return invert(call("sqrt", add(ONE, negate(power(x, TWO)))))


_SLOPES: dict[str, Callable[[Node], Node]] = {
    "sin": lambda x: call("cos", x),
    "cos": lambda x: negate(call("sin", x)),
    "tan": lambda x: power(call("sec", x), TWO),
    "cot": lambda x: negate(power(call("csc", x), TWO)),
    "sec": lambda x: multiply(call("sec", x), call("tan", x)),
    "csc": lambda x: negate(multiply(call("csc", x), call("cot", x))),
    "sinh": lambda x: call("cosh", x),
    "cosh": lambda x: call("sinh", x),
    "tanh": lambda x: power(call("sech", x), TWO),
    "asin": _over_root,
    "acos": lambda x: negate(_over_root(x)),
    "atan": lambda x: invert(add(ONE, power(x, TWO))),
    "exp": lambda x: call("exp", x),
    "log": invert,
    "sqrt": lambda x: invert(multiply(TWO, call("sqrt", x))),
    "abs": lambda x: call("sign", x),
}
_MOST_FACTORS = 50


def differentiate(node: Node, slope_of: Callable[[str], Node]) -> Node:
    """The derivative of `node`, given that of each symbol."""
    if not node.args:
        return slope_of(node.text) if node.op == "symbol" else ZERO
    slopes = [differentiate(arg, slope_of) for arg in node.args]
    if node.op == "list":
        return listing(slopes)
    changing = [(at, slope) for at, slope in enumerate(slopes) if slope != ZERO]
    if not changing:
        return ZERO
    first = node.args[0]
    if node.op in ("sum", "neg", "plusminus"):
        return Node(node.op, tuple(slope for _, slope in changing), node.text)
    if node.op == "product" and len(node.args) <= _MOST_FACTORS:
        return add(*(multiply(*node.args[:at], slope, *node.args[at + 1 :]) for at, slope in changing))
    if node.op == "inverse":
        return negate(multiply(slopes[0], invert(power(first, TWO))))
    if node.op == "power":
        exponent = node.args[1]
        factors = (
            multiply(exponent, power(first, add(exponent, negate(ONE)))),
            multiply(node, call("log", first)),
        )
        return add(*(multiply(factors[at], slope) for at, slope in changing))
    if node.op == "call" and node.text in _SLOPES:
        return multiply(_SLOPES[node.text](first), slopes[0])
    raise Unreadable("This derivative cannot be worked out for you. Carry it out, and give the result.")
