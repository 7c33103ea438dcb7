"""Lists the possible readings of an answer, such as `M/(2a)` and `(M/2)a` for `M/2a`."""

import itertools
import json
import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from grader.problem import Form
from grader.reading.arrays import checked_list, diagonal_of, expand
from grader.reading.budget import remembered
from grader.reading.cursor import unknown_name
from grader.reading.formula_parser import Doubt
from grader.reading.idioms import flatten, honest_variants, list_readings
from grader.reading.limits import check_length, check_magnitudes
from grader.reading.parser import Layout, Parser
from grader.reading.source import Source, Unreadable
from grader.reading.tree import (
    Node,
    choose_sign,
    contains,
    listing,
    multiply,
    number,
    parts_of,
    rebuild,
    shape_of,
    symbols_in,
    walk,
)
from grader.reading.vocabulary import Vocabulary, vocabulary_for
from grader.units import PURE, UNITS

_MOST_READINGS, _MOST_NODES = 256, 20_000  # after either, the less likely readings are not tried
_LIST_LAYOUTS = (Layout(True), Layout(True, True), Layout(False, True), Layout(True, True, True))
_BLANK = re.compile(r"[\s.…$\"'\u200b\ufeff]*+(?:#(?!\d)[^\n]*+[\s.…]*+)*+")
_NUMBER = r"-?(?:0|[1-9]\d{0,20})(?:\.\d{1,30})?(?:e[+-]?\d\d?)?"
_ROW = rf"\[{_NUMBER}(?:, {_NUMBER})+\]"
_PLAIN_NUMBERS = re.compile(rf"{_NUMBER}|{_ROW}|\[{_ROW}(?:, {_ROW})+\]", re.ASCII)


class Reading(NamedTuple):
    tree: Node  # as written, for showing
    value: Node  # multiplied out: a scalar, an equation, or a list of scalars or of rows


def is_blank(text: str) -> bool:
    """Whether there is nothing but an untouched placeholder or a comment."""
    return bool(_BLANK.fullmatch(text))


@remembered(256)
def read(text: str, form: Form) -> tuple[Reading, ...]:
    """The readings that have the form's shape, the most usual first; failing that, one of another shape."""
    check_length(text)
    vocabulary = vocabulary_for(form)
    return read_flattened(flatten(text, vocabulary), vocabulary)


def read_flattened(flattened: Source, vocabulary: Vocabulary) -> tuple[Reading, ...]:
    misfit: Reading | None = None
    errors: list[Unreadable] = []
    settled: set[str] = set()  # the texts that read the same in every layout
    for source, layout in _attempts(flattened, vocabulary.shape):
        fitting: dict[Reading, None] = {}
        for variant in honest_variants(source, vocabulary):
            if variant.text in settled:
                continue
            parser = Parser(variant, vocabulary, layout)
            try:
                found = _readings(parser)
            except Unreadable as error:
                errors.append(error.copy())
                continue
            finally:
                if not parser.used_layout:
                    settled.add(variant.text)
            misfit = misfit or found[0]
            fitting |= dict.fromkeys(each for each in found if shape_of(each.value) == vocabulary.shape)
        if fitting:
            return tuple(fitting)
    if misfit:
        return (misfit,)
    raise _most_telling(errors).copy()


@remembered(1024)
def read_reference(text: str, form: Form) -> Node:
    """An author's formula, multiplied out. Its names are exact, and nothing in it is in doubt."""
    # Most are plain numbers, which JSON reads many times faster than the grammar.
    if not form.traits.is_equation and _PLAIN_NUMBERS.fullmatch(text):
        return _nested(json.loads(text, parse_int=str, parse_float=str))
    vocabulary = vocabulary_for(replace(form, shape=()), authored=True)
    return _readings(Parser(Source(text), vocabulary, Layout()))[0].value


def _nested(numbers: str | list[Any]) -> Node:
    return number(numbers) if isinstance(numbers, str) else checked_list([_nested(item) for item in numbers])


@remembered(1024)
def parse_formula(text: str, form: Form) -> Node:
    """An author's formula as written, so that other trees can be put into it before it is multiplied out."""
    parser = Parser(Source(text), vocabulary_for(form, authored=True), Layout())
    tree, doubts = parser.answer(), list(parser.doubts)
    return _resolve(tree, doubts, next(_choices(doubts)))


def _attempts(source: Source, shape: tuple[int, ...]) -> Iterator[tuple[Source, Layout]]:
    yield source, Layout()
    if shape:
        yield from ((other, Layout()) for other in list_readings(source))
        yield from ((source, layout) for layout in _LIST_LAYOUTS)


def _most_telling(errors: list[Unreadable]) -> Unreadable:
    """The first complaint, unless it is about spaces that another layout got past."""
    return next((error for error in errors if "side by side" not in error.message), errors[0])


def _readings(parser: Parser) -> list[Reading]:
    template = parser.answer()
    if not (doubts := list(parser.doubts)):
        return [_finish(template, parser)]
    found: list[Reading] = []
    errors: list[Unreadable] = []
    spent = 0
    for choices in itertools.islice(_choices(doubts), _MOST_READINGS):
        tree = _resolve(template, doubts, choices)
        spent += tree.size
        try:
            found.append(_finish(tree, parser))
            spent += found[-1].value.size
        except Unreadable as error:
            errors.append(error.copy())
            spent += _MOST_NODES // 40
        if spent > _MOST_NODES or (found and shape_of(found[0].value) != parser.vocabulary.shape):
            break
    if not found:
        raise errors[0].copy()
    return found


def _choices(doubts: list[Doubt]) -> Iterator[tuple[int, ...]]:
    """The usual choice at every doubt, then all short and all long, then more and more departures."""
    usual = tuple(doubt.usual for doubt in doubts)
    first = dict.fromkeys(
        [usual, tuple(0 for _ in doubts), tuple(len(doubt.options) - 1 for doubt in doubts)]
    )
    yield from first
    for count in range(1, len(doubts) + 1):
        for sites in itertools.combinations(range(len(doubts)), count):
            others = [[n for n in range(len(doubts[site].options)) if n != usual[site]] for site in sites]
            for departures in itertools.product(*others):
                changed = dict(zip(sites, departures, strict=True))
                choices = tuple(changed.get(site, choice) for site, choice in enumerate(usual))
                if choices not in first:
                    yield choices


def _resolve(node: Node, doubts: list[Doubt], choices: tuple[int, ...]) -> Node:
    while node.op == "doubt":
        node = doubts[int(node.text)].options[choices[int(node.text)]]
    return rebuild(node, lambda arg: _resolve(arg, doubts, choices))


def _finish(tree: Node, parser: Parser) -> Reading:
    vocabulary = parser.vocabulary
    if vocabulary.has_units:
        tree = share_trailing_unit(tree)
    if (vocabulary.traits.any_order or vocabulary.has_axes) and "±" in parser.source.text.replace("∓", "±"):
        tree = _both_signs(tree, vocabulary)
    value = expand(tree, vocabulary)
    if vocabulary.traits.any_order:
        value = diagonal_of(value) or value
    check_magnitudes(value)
    if strange := symbols_in(value).difference(vocabulary.names):
        node = next(node for node in walk(value) if node.op == "symbol" and node.text in strange)
        token = next((token for token in parser.tokens if token.node == node), None)
        message = unknown_name(node.text, vocabulary)
        raise parser.error(message, token) if token else Unreadable(message)
    equations = parts_of(value, "equation")
    if equations and (equations != [value] or not vocabulary.traits.is_equation):
        raise Unreadable(
            "Give one equation." if vocabulary.traits.is_equation else "Give a value, not an equation."
        )
    if vocabulary.traits.is_equation and value.op != "equation":
        raise Unreadable("This is not an equation. It needs an “=”, as in … = 0.")
    if value.op == "list" and len({_frame(node.text) for node in parts_of(tree, "basis")}) > 1:
        raise Unreadable("This mixes the basis vectors of two frames. Give all components in one frame.")
    return Reading(tree, value)


def _frame(basis: str) -> tuple[str, bool]:
    return basis[0], basis[-1].isdigit()


def _both_signs(tree: Node, vocabulary: Vocabulary) -> Node:
    """Each item of a list that holds ± stands for two, where two are wanted."""
    items = tree.args if tree.op == "list" else (tree,)
    if vocabulary.has_axes and len(items) == vocabulary.shape[0]:
        return tree
    both = [
        choose_sign(item, upper)
        for item in items
        for upper in ((True, False) if contains(item, "plusminus") else (True,))
    ]
    return listing(both, tree.text if tree.op == "list" else "")


def share_trailing_unit(node: Node) -> Node:
    """One unit at the end of a list or a sum serves all of it, as in `2, 11, 11 kg m^2`."""
    if node.op not in ("list", "sum") or not (found := _detach(node)):
        return node
    rest, unit = found
    is_angle = all(UNITS[part.text].dimension == PURE for part in walk(unit) if part.op == "unit")
    if is_angle and not (node.op == "list" and all(_looks_like_degrees(item) for item in rest.args[:-1])):
        return node  # in (π/6, π/3, 45°) only the last is in degrees
    return multiply(rest, unit)


def _looks_like_degrees(node: Node) -> bool:
    node = node.args[0] if node.op == "neg" else node
    return node.op == "number" and (float(node.text).is_integer() or float(node.text) > math.tau)


def _is_unit(node: Node) -> bool:
    if node.op in ("inverse", "power"):
        return _is_unit(node.args[0])
    return node.op == "unit" or (node.op == "product" and all(_is_unit(arg) for arg in node.args))


def _detach(node: Node) -> tuple[Node, Node] | None:
    """`node` without the unit at its very end, and that unit, if it has no other."""
    if node.op == "product":
        cut = next((at for at, factor in enumerate(node.args) if contains(factor, "unit")), 0)
        if cut and all(_is_unit(factor) for factor in node.args[cut:]):
            return multiply(*node.args[:cut]), multiply(*node.args[cut:])
    elif node.op in ("list", "sum", "neg") and not any(contains(arg, "unit") for arg in node.args[:-1]):
        found = _detach(node.args[-1])
        return found and (node.with_args(*node.args[:-1], found[0]), found[1])
    return None
