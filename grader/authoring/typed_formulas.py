"""Formulas that an author types as text, read by our own grammar and turned into SymPy."""

import re
from collections.abc import Callable, Mapping
from itertools import pairwise

import sympy as sp

from grader.authoring.advice import nearest
from grader.authoring.formulas import Formula, as_formula, entries_of, shape_of
from grader.errors import PolhodeError
from grader.judging.symbolic import to_sympy
from grader.problem import Form, Variable
from grader.reading.arrays import expand
from grader.reading.budget import TooMuchWork, budget
from grader.reading.functions import ELEMENTARY, FUNCTION_SPELLINGS
from grader.reading.limits import check_magnitudes
from grader.reading.parser import Layout, Parser
from grader.reading.source import Source, Unreadable
from grader.reading.tree import Node, listing, rebuild, substitute, symbol
from grader.reading.vocabulary import Vocabulary

Meaning = Callable[[], Formula]  # asked for only if the formula uses its name

_WORD = re.compile(r"\d[\d.]*(?:[eE][-+]?\d+)?|([^\W\d]\w*)")
_COMPARISONS = {"<=": sp.Le, ">=": sp.Ge, "!=": sp.Ne, "==": sp.Eq, "<": sp.Lt, ">": sp.Gt, "=": sp.Eq}
_SAME_IN_SYMPY = ELEMENTARY - {"log10", "log2"} | {"atan2", "sign"}
_FUNCTIONS = {name: getattr(sp, name) for name in _SAME_IN_SYMPY}
_FUNCTIONS |= {"abs": sp.Abs, "min": sp.Min, "max": sp.Max}
_SIMPLE_DENOMINATOR = 8  # 0.5 and 1.25 become fractions, and 9.81 stays a decimal


def read_formula(text: str, names: Mapping[str, Meaning]) -> Formula:
    """A scalar, or a vector or matrix in [brackets]."""
    if "\\" in text or "$" in text or not text.strip():
        raise PolhodeError("A formula is plain text, not LaTeX.", mend="Write it like sqrt(2*g*h)/R^2.")
    used = {word: _meaning(word, names) for word in _WORD.findall(text) if word and not _is_ours(word, names)}
    # The grammar sees numbered names, so that an author's `I` or `E` can be nothing else.
    numbered = {word: f"v{'x' * at}" for at, word in enumerate(used)}
    source = _WORD.sub(lambda word: numbered.get(word[0], word[0]), text)
    vocabulary = Vocabulary(
        Form("expression", symbols=tuple(map(Variable, numbered.values()))), authored=True
    )
    leaves: dict[str, Formula] = {}
    trees = {numbered[word]: _as_tree(meaning, leaves) for word, meaning in used.items()}
    try:
        with budget():
            parser = Parser(Source(source), vocabulary, Layout())
            tree = parser.answer()
            if parser.doubts:
                mend = "Add brackets and *, as in a/(b*c) or sin(a)*b."
                raise PolhodeError(f'"{text}" can be read in two ways.', mend=mend)
            tree = expand(_calculus_done(substitute(tree, trees), leaves, vocabulary), vocabulary)
            check_magnitudes(tree)
    except Unreadable as error:
        authors = {number: word for word, number in numbered.items()}
        reason = _WORD.sub(lambda word: authors.get(word[0], word[0]), error.message)
        raise PolhodeError(f'"{text}" cannot be read.', mend=reason) from None
    except TooMuchWork:
        raise PolhodeError("This formula is too long.", mend="Name pieces of it under [let].") from None
    formula = as_formula(_to_sympy(tree, leaves))
    if formula.has(sp.zoo, sp.nan):
        raise PolhodeError(f'"{text}" has no value.', mend="Look for a division by zero.")
    return formula


def read_equation(text: str, names: Mapping[str, Meaning]) -> Formula:
    sides = re.split("==?", text)
    if len(sides) != 2:
        raise PolhodeError("An equation has one = sign.", mend="Write it like I*theta_ddot = -k*theta.")
    return sp.Eq(*(read_formula(side, names) for side in sides), evaluate=False)


def read_condition(text: str, names: Mapping[str, Meaning]) -> Formula:
    """One comparison, or a chain of them such as `a < b < 2*a`."""
    pieces = re.split(f"({'|'.join(_COMPARISONS)})", text)
    if len(pieces) < 3:
        raise PolhodeError(f'"{text}" is not a condition.', mend="Write it like a < 2*b, or a != b.")
    sides = pairwise(read_formula(side, names) for side in pieces[::2])
    return sp.And(*(_COMPARISONS[sign](*pair) for sign, pair in zip(pieces[1::2], sides, strict=True)))


def _is_ours(word: str, names: Mapping[str, Meaning]) -> bool:
    return word not in names and (
        word in ("pi", "subs", "ln") or (len(word) > 2 and word in FUNCTION_SPELLINGS)
    )


def _meaning(word: str, names: Mapping[str, Meaning]) -> Formula:
    if word in names:
        return names[word]()
    if all(letter in names for letter in word):
        mend = f"For a product, write {'*'.join(word)}."
    elif re.sub("_d?dot$", "", word) in names:
        mend = f'A rate is a symbol too. Under [symbols], write {word} = {{ unit = "…" }}.'
    elif word == "e":
        mend = "For the exponential, write exp(x)."
    else:
        mend = f"{nearest(word, names)}Declare it under [given], [symbols] or [let], or name an earlier part."
    raise PolhodeError(f"The name {word} is not known here.", mend=mend)


def _as_tree(formula: Formula, leaves: dict[str, Formula]) -> Node:
    """A stand-in for each entry, so that the grammar can multiply vectors and matrices out."""
    shape = shape_of(formula)
    if len(shape) == 2:
        return listing(_as_tree(formula.row(at).T, leaves) for at in range(shape[0]))
    if shape:
        return listing(_as_tree(entry, leaves) for entry in entries_of(formula))
    leaves[name := f"leaf{len(leaves)}"] = formula
    return symbol(name)


def _calculus_done(node: Node, leaves: dict[str, Formula], vocabulary: Vocabulary) -> Node:
    """SymPy takes derivatives and substitutes, since the grammar cannot see into a stand-in."""
    node = rebuild(node, lambda arg: _calculus_done(arg, leaves, vocabulary))
    if node.op != "call" or node.text not in ("diff", "subs", "dt"):
        return node
    formula, *rest = (as_formula(_to_sympy(expand(arg, vocabulary), leaves)) for arg in node.args)
    if not (
        rest and rest[0].is_Symbol and all(isinstance(each, sp.Expr) and not shape_of(each) for each in rest)
    ):
        raise PolhodeError(
            "This needs a symbol in second place.", mend="Write diff(f, t) or subs(f, t, value)."
        )
    return _as_tree(formula.subs(*rest) if node.text == "subs" else formula.diff(*rest), leaves)


def _to_sympy(tree: Node, leaves: Mapping[str, Formula]) -> Formula:
    def build(node: Node, args: list[Formula]) -> Formula:
        match node.op:
            case "number":
                exact = sp.Rational(node.text)
                return exact if exact.q <= _SIMPLE_DENOMINATOR else sp.Float(float(node.text))
            case "symbol":
                return leaves[node.text]
            case "list":
                return args
            case "call" if node.text in _FUNCTIONS:
                return _FUNCTIONS[node.text](*args)
        raise PolhodeError(f"A formula here cannot hold {node.text or '='}.", mend="Give one real value.")

    return to_sympy(tree, build)
