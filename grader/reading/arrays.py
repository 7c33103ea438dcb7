"""Multiplying out vectors, matrices and derivatives, until a tree is a scalar or a plain array of scalars."""

from collections.abc import Callable, Sequence
from functools import reduce

from grader.reading.source import Unreadable
from grader.reading.tree import (
    ONE,
    TWO,
    ZERO,
    Node,
    add,
    call,
    entries,
    invert,
    kinds,
    listing,
    multiply,
    negate,
    number,
    power,
    shape_of,
    substitute,
    symbol,
)  # fmt: skip
from grader.reading.vocabulary import Vocabulary
from grader.symbols import rate_name, split_name

_LARGEST_SIDE = 9
_AXES = {"x": 0, "y": 1, "z": 2, "1": 0, "2": 1, "3": 2}
_MAY_EXPAND = kinds("list", "basis", "call")


def describe(shape: tuple[int, ...]) -> str:
    if len(shape) == 2:
        return f"a {shape[0]}×{shape[1]} matrix"
    return f"a list of {shape[0]}" if shape else "a single value"


def expand(node: Node, vocabulary: Vocabulary) -> Node:
    if not node.kinds & _MAY_EXPAND:
        return node
    if node.op == "basis":
        return _basis(node, vocabulary)
    args = [expand(arg, vocabulary) for arg in node.args]
    if node.op == "list":
        return checked_list(args)
    if node.op == "call" and node.text in ("dt", "diff", "subs"):
        return _calculus(node.text, args, vocabulary)
    if node.op == "call" and node.text in _BUILDERS:
        return _BUILDERS[node.text](args)
    if all(arg.op != "list" for arg in args):
        if node.op == "call" and node.text in _MATRIX_FUNCTIONS and node.text != "abs":
            raise Unreadable(f"{node.text} needs a vector or a matrix to act on.")
        return Node(node.op, tuple(args), node.text)
    return _combine(node, args)


def _combine(node: Node, args: list[Node]) -> Node:
    if node.op in ("neg", "plusminus"):
        return _each(args[0], lambda entry: entry if entry is ZERO else node.with_args(entry))
    if node.op == "sum":
        return _sum(args)
    if node.op == "product":
        return _product(args, node.args)
    if node.op == "call" and node.text in _MATRIX_FUNCTIONS:
        return _MATRIX_FUNCTIONS[node.text](*args)
    if node.op == "equation":
        raise Unreadable("An equation here has a single value on each side.")
    action = {"inverse": "Dividing by", "power": "A power of"}.get(node.op, f"{node.text} of")
    raise Unreadable(f"{action} a vector or a matrix cannot be read. Check your brackets and commas.")


def _basis(node: Node, vocabulary: Vocabulary) -> Node:
    axis = _AXES[node.text[-1]]
    length = 2 if vocabulary.shape == (2,) and axis < 2 else 3
    return listing(ONE if at == axis else ZERO for at in range(length))


def checked_list(items: list[Node]) -> Node:
    shapes = {shape_of(item) for item in items}
    if len(shapes) > 1:
        raise Unreadable("The rows here differ in length. Check for a missing entry, comma or bracket.")
    if len(shapes.pop()) > 1:
        raise Unreadable("A list of matrices cannot be read. Check your brackets.")
    return listing(items)


def _each(node: Node, change: Callable[[Node], Node]) -> Node:
    return listing(_each(item, change) for item in node.args) if node.op == "list" else change(node)


def _sum(terms: Sequence[Node]) -> Node:
    shapes = list(dict.fromkeys(shape_of(term) for term in terms))
    if len(shapes) > 1:
        raise Unreadable(f"This adds {describe(shapes[0])} to {describe(shapes[1])}. Check your brackets.")
    if shapes[0]:
        return listing(_sum(column) for column in zip(*(term.args for term in terms), strict=True))
    return add(*[term for term in terms if term is not ZERO] or [ZERO])


def _times(*factors: Node) -> Node:
    """A product without the zeros and ones that basis vectors bring in."""
    if any(factor is ZERO for factor in factors):
        return ZERO
    return multiply(*[factor for factor in factors if factor is not ONE] or [ONE])


def _product(factors: list[Node], written: Sequence[Node]) -> Node:
    scale = _times(*(factor for factor in factors if factor.op != "list"))
    arrays = [(factor, node) for factor, node in zip(factors, written, strict=True) if factor.op == "list"]
    if len(arrays) == 2 and arrays[1][1].text == "transpose" and len(shape_of(arrays[1][0])) == 1:
        (left, first), (right, _) = arrays
        if first.text != "transpose" and len(shape_of(left)) == 1:
            return listing(listing(_times(scale, a, b) for b in right.args) for a in left.args)
    return _each(reduce(_dot, (factor for factor, _ in arrays)), lambda entry: _times(scale, entry))


def _dot(left: Node, right: Node) -> Node:
    shapes = shape_of(left), shape_of(right)
    if not all(shapes) or shapes[0][-1] != shapes[1][0] or max(*shapes[0], *shapes[1]) > _LARGEST_SIDE:
        raise Unreadable(
            f"This multiplies {describe(shapes[0])} by {describe(shapes[1])}. Is a comma missing?"
        )
    if len(shapes[0]) == 2:
        return listing(_dot(row, right) for row in left.args)
    if len(shapes[1]) == 2:
        return listing(_dot(left, column) for column in transpose(right).args)
    return _sum([_times(a, b) for a, b in zip(left.args, right.args, strict=True)])


def transpose(node: Node) -> Node:
    if len(shape_of(node)) < 2:
        return node
    return listing(listing(column) for column in zip(*(row.args for row in node.args), strict=True))


def _cross(left: Node, right: Node) -> Node:
    if not shape_of(left) == shape_of(right) == (3,):
        raise Unreadable("A cross product needs two vectors of three entries.")
    a, b = left.args, right.args
    return listing(
        add(multiply(a[i], b[j]), negate(multiply(a[j], b[i]))) for i, j in ((1, 2), (2, 0), (0, 1))
    )


def _square(node: Node) -> list[tuple[Node, ...]]:
    if shape_of(node) not in ((2, 2), (3, 3)):
        raise Unreadable("A determinant or a trace needs a 2×2 or 3×3 matrix.")
    return [row.args for row in node.args]


def _determinant(node: Node) -> Node:
    rows = _square(node)
    if len(rows) == 3:
        return _dot(node.args[0], _cross(node.args[1], node.args[2]))
    return add(multiply(rows[0][0], rows[1][1]), negate(multiply(rows[0][1], rows[1][0])))


def _size(node: Node) -> Node:
    if len(shape_of(node)) == 2:
        return _determinant(node)
    return call("sqrt", add(*(power(call("abs", entry), TWO) for entry in node.args)))


_MATRIX_FUNCTIONS: dict[str, Callable[..., Node]] = {
    "transpose": transpose,
    "dot": _dot,
    "cross": _cross,
    "det": _determinant,
    "trace": lambda node: add(*(row[at] for at, row in enumerate(_square(node)))),
    "abs": _size,
    "eigenvalues": lambda node: listing(
        call("eigenvalue", number(at), *entries(node)) for at in range(len(_square(node)))
    ),
}


def _sides(args: Sequence[Node]) -> list[int]:
    sides = [entry.text for arg in args for entry in entries(arg)]
    if len(sides) > 2 or not all(side in set("123456789") for side in sides):
        raise Unreadable(f"A matrix's size is one or two whole numbers up to {_LARGEST_SIDE}, as in eye(3).")
    return [int(side) for side in sides]


def _filled(args: Sequence[Node], entry: Node) -> Node:
    sides = _sides(args)
    if 1 in sides and len(sides) == 2:
        return listing([entry] * max(sides))
    return listing([listing([entry] * sides[-1])] * sides[0])


def _diagonal(items: Sequence[Node]) -> Node:
    if len(items) > _LARGEST_SIDE:
        raise Unreadable(f"A diagonal has at most {_LARGEST_SIDE} entries.")
    return listing(
        listing(item if i == j else ZERO for j in range(len(items))) for i, item in enumerate(items)
    )


def diagonal_of(node: Node) -> Node | None:
    """The entries of a matrix that was written with diag."""
    shape = shape_of(node)
    if len(shape) < 2 or shape[0] != shape[1]:
        return None
    diagonal = [row.args[at] for at, row in enumerate(node.args)]
    return listing(diagonal) if node == _diagonal(diagonal) else None


_BUILDERS: dict[str, Callable[[Sequence[Node]], Node]] = {
    "diag": lambda args: _diagonal([entry for arg in args for entry in entries(arg)]),
    "eye": lambda args: _diagonal([ONE] * _sides(args)[0]),
    "ones": lambda args: _filled(args, ONE),
    "zeros": lambda args: _filled(args, ZERO),
}


def _calculus(function: str, args: list[Node], vocabulary: Vocabulary) -> Node:
    result = args[0]
    if function == "subs":
        return substitute(result, {args[1].text: args[2]})
    variables = [entry for arg in args[1:] for entry in entries(arg)] or [symbol("t")]
    if variables[1:] in ([ONE], [TWO]):
        variables = variables[:1] * int(variables[1].text)
    if len(variables) > 2 or any(variable.op != "symbol" for variable in variables):
        raise Unreadable("Write a derivative as diff(theta, t) or diff(theta, t, 2).")
    for variable in variables:
        result = _derivative(result, variable.text, vocabulary)
    return result


def _derivative(node: Node, variable: str, vocabulary: Vocabulary) -> Node:
    def slope_of(name: str) -> Node:
        if name == variable:
            return ONE
        # The rate of a lone symbol is never silently zero: if the problem lacks it, the student is told.
        if variable == "t" and (vocabulary.varies(name) or (node.op == "symbol" and not vocabulary.authored)):
            return symbol(rate_name(name, split_name(name).order + 1))
        return ZERO

    return differentiate(node, slope_of)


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
