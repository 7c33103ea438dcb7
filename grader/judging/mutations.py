"""Each single slip that could be made in a formula, with the words that point to it.

A message names at most the symbol to look at. It never quotes the reference, nor says what is right.
"""

import itertools
import math
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

from grader.judging.diagnosis import Reason
from grader.reading.budget import remembered
from grader.reading.tree import (
    ONE,
    PI,
    TWO,
    Node,
    add,
    call,
    invert,
    literal,
    multiply,
    negate,
    number,
    power,
    rebuild,
    substitute,
    symbol,
    symbols_in,
    walk,
)  # fmt: skip
from grader.symbols import split_name
from grader.units import PURE, parse_unit

Known: TypeAlias = tuple[tuple[str, str], ...]  # the symbols that the student knows, with their units or ""

_MOST_NODES = 60_000  # in all the mutations of one formula. The least likely are left out
_MOST_TERMS = 16
_FACTORS = {2: 2, 1 / 2: 2, 3: 0.2, 1 / 3: 0.2, 4: 0.2, 1 / 4: 0.2}  # with their weights
_PARTNERS = {
    "sin": ("cos", "tan"), "cos": ("sin",), "tan": ("cot", "sin"), "cot": ("tan",),
    "asin": ("acos", "atan"), "acos": ("asin",), "atan": ("asin",),
}  # fmt: skip
_LENGTH = parse_unit("m").dimension
_ROOT = Reason("root", "A square root seems to be missing.", "large")
_UPSIDE_DOWN = Reason("reciprocal", "A ratio is upside down. Check what is divided by what.", "large")
_MODE = Reason(
    "degrees", "Check whether your calculator is set to degrees or to radians.", "small", "calculator mode"
)


class Mutation(NamedTuple):
    tree: Node
    reason: Reason
    weight: float  # how usual the slip is: 1 or more for those that every teacher has seen


_Change: TypeAlias = tuple[Node, Reason, float]


@remembered(512)
def mutations(
    tree: Node, known: Known, *, numbers: bool = False, only: tuple[str, ...] = ()
) -> tuple[Mutation, ...]:
    """The most usual first. `numbers` adds the slips that are made in putting numbers in.

    `only` keeps those whose reasons have these names.
    """
    names = dict(known)
    counts = Counter(walk(tree))
    plans: list[tuple[float, Reason, Callable[[], Node]]] = []

    def plan(weight: float, reason: Reason, make: Callable[..., Node], *args: object) -> None:
        plans.append((weight, reason, lambda: make(*args)))

    for new, reason, weight in itertools.chain(_of_whole(tree, names), _in_numbers(tree) if numbers else ()):
        plan(weight, reason, add, new)
    for path, node, parent in _sites(tree):
        for new, reason, weight in _at_site(node, parent, names):
            plan(weight, reason, _put, tree, path, new)
            if counts[node] > 1 and node.args:  # one slip, copied wherever that piece was used
                plan(weight, reason, _swap, tree, {node: new})
        counts[node] = 0
    for change, reason, weight in _of_symbols(tree, names, numbers):
        plan(weight, reason, substitute, tree, change)
    plans.sort(key=lambda each: -each[0])
    return tuple(
        Mutation(make(), reason, weight)
        for weight, reason, make in plans[: _MOST_NODES // tree.size]
        if not only or reason.name in only
    )


def scaled_terms(tree: Node, known: Known, factor: Node) -> Iterator[Mutation]:
    """The tree with each term in turn multiplied by `factor`."""
    for path, node, _ in _sites(tree):
        for at, term in enumerate(node.args if node.op == "sum" else ()):
            reason = _term_reasons(node, at, dict(known))[1]
            yield Mutation(_put(tree, (*path, at), multiply(factor, term)), reason, 0)


def _sites(
    node: Node, path: tuple[int, ...] = (), parent: str = ""
) -> Iterator[tuple[tuple[int, ...], Node, str]]:
    yield path, node, parent
    for at, arg in enumerate(node.args):
        yield from _sites(arg, (*path, at), node.op)


def _put(tree: Node, path: tuple[int, ...], new: Node) -> Node:
    if not path:
        return new
    at, args = path[0], tree.args
    return Node(tree.op, (*args[:at], _put(args[at], path[1:], new), *args[at + 1 :]), tree.text)


def _swap(tree: Node, changes: dict[Node, Node]) -> Node:
    return changes.get(tree) or rebuild(tree, lambda arg: _swap(arg, changes))


def _in_calls(tree: Node, change: Callable[[Node], Node]) -> Node:
    tree = rebuild(tree, lambda arg: _in_calls(arg, change))
    return change(tree) if tree.op == "call" else tree


def _times(factor: float, node: Node) -> Node:
    return multiply(number(factor), node)


def _holding(node: Node, names: dict[str, str], others: tuple[Node, ...] = ()) -> str:
    """The symbol that best tells a piece from the others beside it, as the end of a sentence."""
    elsewhere = Counter(name for other in others for name in symbols_in(other))
    own = sorted(symbols_in(node) & names.keys(), key=lambda name: (elsewhere[name], name))
    return f" that holds {own[0]}" if own else ""


def _term_reasons(total: Node, at: int, names: dict[str, str]) -> tuple[Reason, Reason, Reason]:
    which = _holding(total.args[at], names, total.args)
    return (
        Reason("term-sign", f"One sign is wrong. Look again at a term{which}.", "small"),
        Reason("term-factor", f"One coefficient is wrong. Look again at a term{which}.", "small"),
        Reason("term-missing", f"A term{which} is missing.", "large"),
    )


def _of_terms(total: Node, names: dict[str, str], weight: float) -> Iterator[_Change]:
    for at, term in enumerate(total.args):
        sign, factor, missing = _term_reasons(total, at, names)
        yield _put(total, (at,), negate(term)), sign, 3 * weight
        yield add(*total.args[:at], *total.args[at + 1 :]), missing, 3 * weight
        for size, usual in _FACTORS.items():
            yield _put(total, (at,), _times(size, term)), factor, usual * weight


def _at_site(node: Node, parent: str, names: dict[str, str]) -> Iterator[_Change]:
    op, args, text = node.op, node.args, node.text
    if op == "sum":
        yield from _of_terms(node, names, 1)
    elif op == "number" and parent in ("product", "inverse") and node != ONE:
        yield ONE, Reason("term-factor", "A numerical factor has been lost.", "small"), 0.3
    elif op == "symbol" and text in names:
        yield from _of_symbol(node, parent, names)
    elif op == "power" and (exponent := literal(args[1])) is not None:
        base = args[0].text if args[0].op == "symbol" and args[0].text in names else ""
        reason = Reason("power", f"Check the power of {base or 'a factor' + _holding(node, names)}.", "large")
        yield power(args[0], number(exponent - 1)), reason, 2
        yield power(args[0], number(exponent + 1)), reason, 1
        if exponent == 2 and args[0].op == "sum":
            squares = add(*(power(term, TWO) for term in args[0].args))
            yield squares, Reason("term-missing", "The square of a sum has cross terms.", "large"), 0.5
    elif op == "call":
        yield from _of_call(node, parent, names)
    elif op == "product":
        for (i, above), (j, below) in itertools.permutations(enumerate(args), 2):
            if below.op == "inverse" and above.op != "inverse" and "sum" in (above.op, below.args[0].op):
                yield _put(_put(node, (i,), below.args[0]), (j,), invert(above)), _UPSIDE_DOWN, 0.3
    if op in ("sum", "call") and parent in ("product", "inverse"):
        yield (
            power(node, TWO),
            Reason("power", f"Check the power of a factor{_holding(node, names)}.", "large"),
            0.3,
        )


def _of_symbol(node: Node, parent: str, names: dict[str, str]) -> Iterator[_Change]:
    name = node.text
    if parent != "power":
        yield power(node, TWO), Reason("power", f"Check the power of {name}.", "large"), 0.5
    if parent in ("product", "inverse"):
        yield ONE, Reason("missing-symbol", f"One more factor should depend on {name}.", "large"), 0.4
        yield invert(node), Reason("reciprocal", f"Check whether {name} multiplies or divides.", "large"), 0.1
    for other in names:
        if other != name and _alike(name, other, names):
            yield symbol(other), _confused(name, other), 0.7


def _of_call(node: Node, parent: str, names: dict[str, str]) -> Iterator[_Change]:
    function, inner, which = node.text, node.args[0], _holding(node, names)
    if len(node.args) > 1:
        return
    if function == "sqrt":
        yield inner, _ROOT, 2
    for rank, partner in enumerate(_PARTNERS.get(function, ())):
        message = f"Check which trigonometric function is needed in a factor{which}."
        yield call(partner, inner), Reason("sin-cos", message, "small"), 0.3 if rank else 3
    if function in ("sin", "cos") and parent in ("product", "inverse") and which:
        yield ONE, Reason("missing-symbol", f"A factor{which} is missing.", "large"), 0.4
    if function in ("sqrt", "atan", "log"):
        yield call(function, invert(inner)), _UPSIDE_DOWN, 0.7
    inside = f"inside a function{which}."
    yield call(function, negate(inner)), Reason("term-sign", f"Check the sign {inside}", "small"), 0.3
    for size in (2, 1 / 2):
        reason = Reason("term-factor", f"Check the coefficient {inside}", "small")
        yield call(function, _times(size, inner)), reason, 0.3


def _of_whole(tree: Node, names: dict[str, str]) -> Iterator[_Change]:
    yield invert(tree), _UPSIDE_DOWN, 3
    rootless = _in_calls(tree, lambda node: node.args[0] if node.text == "sqrt" else node)
    if any(node.text == "sqrt" for node in walk(tree)):
        # SymPy takes a root apart, and brings factors out of it.
        yield power(tree, TWO), _ROOT, 3
        yield rootless, _ROOT, 2
        if PI in walk(tree):
            yield multiply(power(tree, TWO), invert(multiply(TWO, PI))), _ROOT, 1
    else:
        yield power(tree, TWO), Reason("power", "This is the square of what is asked for.", "large"), 0.3
    yield call("sqrt", tree), Reason("root", "A square root has been taken once too often.", "large"), 0.3
    other = {"sin": "cos", "cos": "sin"}
    crossed = _in_calls(tree, lambda node: node.with_text(other.get(node.text, node.text)))
    yield crossed, Reason("sin-cos", "Sines and cosines are swapped.", "small"), 1
    if 1 < len(terms := _terms(tree)) <= _MOST_TERMS and len(terms) > len(tree.args) * (tree.op == "sum"):
        yield from _of_terms(add(*terms), names, 0.1)  # the student may have multiplied it out


def _terms(node: Node) -> list[Node]:
    """A tree's terms when it is multiplied out. It stops soon after there are too many."""
    if node.op == "sum":
        return [term for arg in node.args for term in _terms(arg)]
    if node.op == "neg":
        return [negate(term) for term in _terms(node.args[0])]
    if node.op == "product":
        products = itertools.islice(itertools.product(*map(_terms, node.args)), _MOST_TERMS + 1)
        return [multiply(*factors) for factors in products]
    if node.op == "power" and node.args[1] == TWO and node.args[0].op == "sum":
        pairs = itertools.combinations_with_replacement(node.args[0].args[:_MOST_TERMS], 2)
        return [power(a, TWO) if a is b else multiply(TWO, a, b) for a, b in pairs]
    return [node]


def _alike(one: str, other: str, names: dict[str, str]) -> bool:
    if names[one] and names[other]:
        return parse_unit(names[one]).dimension == parse_unit(names[other]).dimension
    return split_name(one).stem == split_name(other).stem


def _confused(one: str, other: str) -> Reason:
    first, second = sorted((one, other))
    return Reason("wrong-symbol", f"Check where {first} belongs, and where {second} does.", "large")


def _of_symbols(
    tree: Node, names: dict[str, str], numbers: bool
) -> Iterator[tuple[dict[str, Node], Reason, float]]:
    """Slips that change a symbol wherever it stands."""
    used = sorted(symbols_in(tree) & names.keys())
    for name, other in itertools.product(used, names):
        if name != other and ((alike := _alike(name, other, names)) or not (names[name] and names[other])):
            yield {name: symbol(other)}, _confused(name, other), 1 if alike else 0.02
            if name < other and other in used:
                habit = _confused(name, other)._replace(habit=f"{name} for {other}")
                yield {name: symbol(other), other: symbol(name)}, habit, 2 if alike else 0.05
    for name in used:
        is_length = parse_unit(names[name]).dimension == _LENGTH
        for size in (2, 1 / 2) if is_length or not names[name] else ():
            message = (
                f"Check whether you need {name}, half of it or twice it, as with a radius and a diameter."
            )
            reason = Reason("radius-diameter", message, "small", f"{size} {name}")
            if not is_length:
                reason = Reason("term-factor", f"Check the coefficient that goes with {name}.", "small")
            yield {name: _times(size, symbol(name))}, reason, 0.9 if is_length else 0.1
    if numbers:
        yield from _of_units([name for name in used if parse_unit(names[name]).factor != 1], names)


def _of_units(given: list[str], names: dict[str, str]) -> Iterator[tuple[dict[str, Node], Reason, float]]:
    """Givens left as the statement shows them: one, all in one unit, or all."""
    groups = (
        [[name] for name in given]
        + [[n for n in given if names[n] == names[name]] for name in given]
        + [given]
    )
    for group in dict.fromkeys(tuple(group) for group in groups if group):
        units = sorted({names[name] for name in group})
        kind = {"deg": "degrees", "rpm": "rpm", "Hz": "two-pi"}.get(" ".join(units), "given-unit")
        message = (
            f"Check the unit of {', '.join(group)}: a number in {' or '.join(units)} must first be converted."
        )
        change = {name: _times(1 / parse_unit(names[name]).factor, symbol(name)) for name in group}
        yield (
            change,
            Reason(kind, message, "small", "rpm" if kind == "rpm" else f"left in {' and '.join(units)}"),
            4,
        )
    for name in given:
        if (unit := parse_unit(names[name])).angular and unit.dimension != PURE:
            message = f"Check whether you counted turns or radians in {name}."
            yield {name: _times(1 / math.tau, symbol(name))}, Reason("two-pi", message, "small", "turns"), 2


def _in_numbers(tree: Node) -> Iterator[_Change]:
    for size, weight in ((180 / math.pi, 3), (math.pi / 180, 1)):

        def misread(node: Node, size: float = size) -> Node:
            return call(node.text, _times(size, node.args[0])) if node.text in ("sin", "cos", "tan") else node

        yield _in_calls(tree, misread), _MODE, weight
