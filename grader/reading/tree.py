"""Formulas as immutable trees."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Final, Literal, TypeAlias, get_args

from grader.reading.budget import TooMuchWork, spend

Op: TypeAlias = Literal[
    "number", "symbol", "constant", "unit", "basis",
    "sum", "neg", "plusminus", "product", "inverse", "power", "call", "list", "equation", "doubt",
]  # fmt: skip


_LARGEST, _DEEPEST = 40_000, 160  # the depth leaves a recursive pass well inside Python's own limit
_BITS: dict[Op, int] = {op: 1 << place for place, op in enumerate(get_args(Op))}
_SYMBOL = _BITS["symbol"]
_UNTIDY = 1 << len(_BITS)  # a product that `multiply` would not have made, so that `rebuild` changes it
_IMAGINARY = _UNTIDY << 1


class Node:
    """`text` is a leaf's spelling, a call's function, a list's opening bracket or a doubt's number.

    `size` counts a shared branch each time, since visiting it costs each time. `kinds` has a bit for each
    operation in the tree, so that a pass can skip the branches that do not concern it.
    """

    __slots__ = ("_hash", "_symbols", "args", "depth", "kinds", "op", "size", "text")

    def __init__(self, op: Op, args: tuple["Node", ...] = (), text: str = "") -> None:
        size, depth, kinds = 0, 0, _BITS[op]
        if args:
            for arg in args:
                size += arg.size
                kinds |= arg.kinds
                if arg.depth > depth:
                    depth = arg.depth
                if arg.op == op == "product":
                    kinds |= _UNTIDY
            if op == "product" and (text or len(args) == 1):
                kinds |= _UNTIDY
            if size >= _LARGEST or depth >= _DEEPEST:
                raise TooMuchWork
            spend(8 + len(args))
        elif op == "constant" and text != "pi":
            kinds |= _IMAGINARY
        self.op: Final[Op] = op
        self.args: Final = args
        self.text: Final = text
        self.size: Final[int] = size + 1
        self.depth: Final[int] = depth + 1
        self.kinds: Final[int] = kinds
        self._hash = 0
        self._symbols: frozenset[str] | None = None

    def __eq__(self, other: object) -> bool:
        return self is other or (
            isinstance(other, Node)
            and self.size == other.size
            and self.text == other.text
            and self.op == other.op
            and self.args == other.args
        )

    def __hash__(self) -> int:
        if not self._hash:
            self._hash = hash((self.op, self.args, self.text))
        return self._hash

    def __reduce__(self) -> tuple[type["Node"], tuple[object, ...]]:
        return Node, (self.op, self.args, self.text)  # another process has other hashes

    def __repr__(self) -> str:
        return f"Node({self.op!r}, {self.args!r}, {self.text!r})"

    def with_args(self, *args: "Node") -> "Node":
        return Node(self.op, args, self.text)

    def with_text(self, text: str) -> "Node":
        return Node(self.op, self.args, text)


def number(value: float | str) -> Node:
    text = str(value)
    return negate(number(text[1:])) if text.startswith("-") else Node("number", (), text)


def literal(node: Node) -> float | None:
    """The value of a tree that is just a number, with or without a minus sign."""
    if node.op == "neg" and node.args[0].op == "number":
        return 0 - float(node.args[0].text)
    return float(node.text) if node.op == "number" else None


def symbol(name: str) -> Node:
    return Node("symbol", (), name)


def negate(node: Node) -> Node:
    return Node("neg", (node,))


def invert(node: Node) -> Node:
    return Node("inverse", (node,))


def power(base: Node, exponent: Node) -> Node:
    return call("exp", exponent) if base == E else Node("power", (base, exponent))


def call(function: str, *args: Node) -> Node:
    return Node("call", args, function)


def listing(items: Iterable[Node], bracket: str = "[") -> Node:
    return Node("list", tuple(items), bracket)


def add(*terms: Node) -> Node:
    return terms[0] if len(terms) == 1 else Node("sum", terms)


def multiply(*factors: Node) -> Node:
    if len(factors) == 1:
        return factors[0]
    flat: list[Node] = []
    for factor in factors:
        flat += factor.args if factor.op == "product" else (factor,)
    return Node("product", tuple(flat))


ZERO, ONE, TWO = number(0), number(1), number(2)
PI, E, DEGREE = Node("constant", (), "pi"), call("exp", ONE), Node("unit", (), "deg")
IMAGINARY = (Node("constant", (), "i"), Node("constant", (), "j"))


def walk(node: Node) -> Iterator[Node]:
    spend(node.size)
    pending = [node]
    while pending:
        node = pending.pop()
        yield node
        pending += node.args[::-1]


def parts_of(node: Node, op: Op) -> list[Node]:
    """In no useful order, and several times faster than `walk`."""
    if not node.kinds & (bit := _BITS[op]):
        return []
    spend(node.size // 4)
    nodes = [node]
    for part in nodes:
        if part.kinds & bit:
            nodes += part.args
    return [part for part in nodes if part.op == op]


def contains(node: Node, op: Op) -> bool:
    return bool(node.kinds & _BITS[op])


def kinds(*ops: Op) -> int:
    """A mask for `Node.kinds`."""
    return sum(_BITS[op] for op in ops)


def is_complex(node: Node) -> bool:
    return bool(node.kinds & _IMAGINARY)


def symbols_in(node: Node) -> frozenset[str]:
    if node._symbols is None:
        node._symbols = frozenset([part.text for part in parts_of(node, "symbol")])
    elif node.kinds & _SYMBOL:
        spend(node.size // 4)  # as the first time, which may have been for another answer
    return node._symbols


def rebuild(node: Node, change: Callable[[Node], Node]) -> Node:
    """`node` with `change` applied to each of its arguments."""
    return _with_new_args(node, [change(arg) for arg in node.args]) if node.args else node


def _with_new_args(node: Node, args: list[Node]) -> Node:
    return multiply(*args) if node.op == "product" else Node(node.op, tuple(args), node.text)


def substitute(node: Node, values: Mapping[str, Node]) -> Node:
    if not node.kinds & (_SYMBOL | _UNTIDY if values else _UNTIDY):
        return node
    if node.op == "symbol":
        return values.get(node.text, node)
    return _with_new_args(node, [substitute(arg, values) for arg in node.args])


def choose_sign(node: Node, upper: bool) -> Node:
    """`node` with the upper or the lower sign of each ± and ∓."""
    if node.op != "plusminus":
        return rebuild(node, lambda arg: choose_sign(arg, upper))
    inner = choose_sign(node.args[0], upper)
    return inner if (node.text == "±") == upper else negate(inner)


def shape_of(node: Node) -> tuple[int, ...]:
    """The shape of a tree whose arrays are multiplied out."""
    return (len(node.args), *shape_of(node.args[0])) if node.op == "list" else ()


def entries(node: Node) -> list[Node]:
    """The scalars of a tree whose arrays are multiplied out, row by row."""
    if node.op != "list":
        return [node]
    found = []
    for item in node.args:
        found += entries(item) if item.op == "list" else [item]
    return found
