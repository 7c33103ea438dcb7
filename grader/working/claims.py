"""What one statement claims: which thing it speaks of, and the value that it gives that thing."""

import re
from dataclasses import replace

from grader.problem import Form
from grader.reading.cursor import unknown_name
from grader.reading.dimensions import dimension_of
from grader.reading.readings import read_reference
from grader.reading.source import Unreadable
from grader.reading.tree import (
    ZERO,
    Node,
    contains,
    multiply,
    shape_of,
    substitute,
    symbols_in,
    walk,
)
from grader.reading.vocabulary import vocabulary_for
from grader.units import UNITS
from grader.working.estimates import agree, digits_of, estimate, is_literal, is_rounded
from grader.working.naming import spell
from grader.working.script import Script
from grader.working.statements import Side, Statement
from grader.working.subjects import (
    Claim,
    has_fitting_dimension,
    is_mentioned,
    names_another_thing,
    sorts_asked,
    subject,
)

_SAME = 0.02  # two ways of giving one number agree this well


def claim_of(script: Script, statement: Statement) -> Claim | None:
    """None for a name or a count that prose merely mentions."""
    if len(statement.sides) == 1 and is_mentioned(script, statement):
        return None
    sides, standing = subject(script, statement)
    if "det" in script.form.terms.asks and len(sides) > 1 and script.text_of(sides[-1]) == "0":
        sides = sides[:-1]  # the characteristic polynomial, set to zero
    if standing == "bare" and _is_of_something_else(script, statement):
        standing = "other"
    claim = Claim([statement], standing)
    try:
        if statement.is_broken or not sides:
            raise Unreadable(
                "This gives no value. Finish it, or take away the last sign.",
                script.span(statement.sides[-1]),
            )
        _evaluate(script, claim, sides)
    except Unreadable as error:
        claim.error, claim.trees = error.copy(), []
    if claim.standing in ("bare", "own", "kin") and names_another_thing(script, claim):
        claim.standing = "other"
    return claim


def _is_of_something_else(script: Script, statement: Statement) -> bool:
    """As `a/h = 2` is where h/a is asked for, and `cos α = 0.1` or `0.1 = cos α` where `α = 84°` follows."""
    if len(statement.sides) < 2:
        return False
    try:
        used = symbols_in(first := script.read(statement.sides[0])[0])
        if used and any(used <= set(re.findall(r"\w+", ask)) for ask in script.form.terms.asks):
            return True
        if is_literal(first):
            used = symbols_in(script.read(statement.sides[-1])[0])
    except Unreadable:
        return False
    found = script.definition(min(used), statement) if len(used) == 1 and used <= script.own_symbols else None
    return bool(found and script.place[found] > script.place[statement] and "where" not in found.before)


def _evaluate(script: Script, claim: Claim, sides: list[Side]) -> None:
    """Take the last side that is worked out as far as the part asks."""
    statement, form = claim.last, script.form
    asked = frozenset(script.symbol_for(name) for name in script.asked) - {
        each.name for each in form.symbols if not form.numeric
    }
    allowed = set() if form.numeric else {variable.name for variable in form.symbols}
    finished: list[list[Node]] = []
    unfinished: Unreadable | None = None
    for side in sides:
        if side.sign == "∝" and not form.traits.axial:
            raise Unreadable("This says only what the answer is proportional to.", script.span(side))
        try:
            trees = _without_units(script, script.meanings(side, statement, asked), side)
        except Unreadable as error:
            is_of_asked = any(
                piece.sort == "name" and spell(piece.text) in script.asked for piece in side.pieces
            )
            if side is sides[0] and claim.standing == "bare" and len(sides) > 1:
                # A general formula may stand for the thing asked for. A function of one name may not.
                is_general = (
                    not is_of_asked
                    and sum(piece.sort == "name" for piece in side.pieces) > 1
                    and side.pieces[0].text[:3] not in ("sin", "cos", "tan")
                )
                claim.standing, claim.unsure = "bare" if is_general else "other", True
            if side is sides[-1] and not (
                finished and "is not made of" in error.message and not is_of_asked and not form.numeric
            ):
                claim.is_working = (
                    any(piece.sort == "name" for piece in side.pieces)
                    and ("is not made of" in error.message or "is not a unit" in error.message)
                    and side.pieces[0].sort != "number"
                )
                raise
            claim.unsure |= side is sides[-1]
            continue
        if (
            claim.standing != "asked"
            and asked & symbols_in(trees[0])
            and (side is sides[0] or side is sides[-1] or claim.standing != "bare")
        ):
            claim.standing = "other"
        if side is not sides[-1] and _is_projection(script, trees[0]):
            claim.unsure |= claim.standing == "bare"
        elif usable := [tree for tree in trees if script.needs(tree) <= allowed]:
            finished.append(usable)
        else:
            unfinished = _unfinished(script, side, trees[0], allowed, asked)
            if side is sides[0] and claim.standing == "bare" and len(sides) > 1:
                is_general = len(symbols_in(trees[0])) > 1 or (
                    trees[0].op != "call" and sum(piece.sort == "name" for piece in side.pieces) > 1
                )
                claim.standing, claim.unsure = (
                    "bare"
                    if is_general
                    and (form.numeric or symbols_in(trees[0]) - script.symbols or contains(trees[0], "basis"))
                    else "other",
                    True,
                )
    if not finished:
        claim.is_working = True
        raise unfinished.copy() if unfinished else Unreadable("This gives no value.", script.span(sides[-1]))
    if (
        claim.standing == "bare"
        and len(finished) > 1 == len(finished) - len(sides) + 1
        and not _same(script, finished[0], finished[1])
    ):
        claim.standing = "other"
    if claim.standing == "bare" and len(sides) > 1 and finished[-1] == [ZERO]:
        claim.standing = "other"  # an equation to be solved
    trees = _most_exact(script, claim, finished)
    if scale := _scale(script, statement, trees[0]):
        trees = [multiply(tree, scale) for tree in trees]
    values = [script.multiplied_out(tree) for tree in trees]
    fitting = [
        tree for tree, value in zip(trees, values, strict=True) if has_fitting_dimension(script, value)
    ]
    claim.trees, claim.fits = trees, bool(fitting)


def _is_projection(script: Script, tree: Node) -> bool:
    """As `e₂·s` is. It cannot be worked out, as the components of `s` may be along other axes."""
    factors = sorted(factor.op for factor in tree.args)
    return not script.form.shape and tree.op == "product" and factors == ["basis", "list"]


def _unfinished(
    script: Script, side: Side, tree: Node, allowed: set[str], asked: frozenset[str]
) -> Unreadable:
    name = min(symbols_in(tree) - allowed)
    if symbols_in(tree) & asked:
        message = "This has the thing asked for in it. Give its value."
    elif script.form.numeric:
        message = "This is a formula, and the part asks for a number. Put the numbers in."
    elif any(known.name == name and known.part for known in script.form.terms.names):
        message = f"“{name}” stands for your answer to an earlier part, and there is none that can be read."
    else:
        message = unknown_name(name, vocabulary_for(replace(script.form, shape=())))
    return Unreadable(message, script.span(side))


def _without_units(script: Script, trees: list[Node], side: Side) -> list[Node]:
    if kept := [bare for tree in trees if (bare := _without_unit(script, tree))]:
        return kept
    raise Unreadable(
        "The unit after this formula does not belong to it. Take the unit away.", script.span(side)
    )


def _without_unit(script: Script, tree: Node) -> Node | None:
    """A formula may be followed by its SI unit, which adds nothing."""
    if tree.op != "product" or tree.text != "unit":
        return tree
    formula, unit = tree.args
    parts = [UNITS[part.text] for part in walk(unit) if part.op == "unit"]
    wanted = {sort.dimension for sort in sorts_asked(script)}
    found = dimension_of(unit, {})
    is_telling = len(parts) > 1 or unit.text in ("J", "rad")  # a lone m or s could be a symbol
    if script.form.numeric or (
        all(part.factor == 1 for part in parts) and (found in wanted or (is_telling and not wanted))
    ):
        return formula
    return None


def _same(script: Script, one: list[Node], other: list[Node]) -> bool:
    """Whether two sides of a chain agree. One with no unit may be in the other's."""
    for first in map(script.multiplied_out, one[:4]):
        for second in map(script.multiplied_out, other[:4]):
            if agree(first, second, script.point, _SAME if script.form.numeric else 0):
                return True
            if script.form.numeric and not is_literal(one[0]) and not contains(first, "unit"):
                a, b = estimate(first, {}), estimate(second, {}, units=False)
                if contains(second, "unit") or (a and b and a[0].meets(b[0], _SAME)):
                    return True
    return False


def _most_exact(script: Script, claim: Claim, finished: list[list[Node]]) -> list[Node]:
    """The last side, unless it only rounds, evaluates or converts the one before."""
    form, last = script.form, finished[-1]
    for earlier in reversed(finished[:-1]):
        one, other = script.multiplied_out(earlier[0]), script.multiplied_out(last[0])
        if form.numeric:
            if not is_literal(earlier[0]):
                break
            more_exact = _digits(one) > _digits(other) and contains(one, "unit") and agree(one, other, {})
            if not more_exact and (
                has_fitting_dimension(script, other) or not has_fitting_dimension(script, one)
            ):
                break
        elif symbols_in(other) or not symbols_in(one):
            if not ((is_rounded(other) or contains(other, "unit")) and agree(one, other, script.point)):
                break
        elif not (is_rounded(other) or contains(other, "unit") or "." in other.text):
            break
        last = earlier
    return last


def _digits(value: Node) -> int:
    return max((digits_of(part.text) for part in walk(value) if part.op == "number"), default=0)


def _scale(script: Script, statement: Statement, tree: Node) -> Node | None:
    """A factor that is given apart from the value: `Ω (rpm) = 3`, `3, in rpm`, `in units of Ma²`."""
    at = script.sentences.index(statement.sentence)
    nearby = [
        s
        for s in script.sentences[max(at - 1, 0) : at + 2]
        if s is statement.sentence or s.is_aside or len(s.statements) == 1
    ]
    has_unit = contains(tree, "unit")
    if not has_unit and (unit := script.unit_in_name(statement.sides[0])[1]) and script.form.numeric:
        return script.read_unit(unit)
    for other in (each for sentence in nearby for each in sentence.statements if each is not statement):
        side = other.sides[-1]
        if side.pieces[0].sort == "unit" and len(other.sides) == 1:
            is_own = other.sentence is statement.sentence or other.sentence.is_aside or script.form.shape
            if is_own and not has_unit and script.form.numeric and (unit_tree := script.read_unit(side)):
                return unit_tree if has_fitting_dimension(script, unit_tree) else None
        elif other.lead[-2:] == ["units", "of"] and not has_unit and not symbols_in(tree):
            return script.meanings(side, other)[0]
    return None


def solved_for_prompt(script: Script, claim: Claim) -> Claim | None:
    """`h = √3 a` says what `h/a` is."""
    names = script.names_of(claim.last)
    for ask in script.form.terms.asks if names and claim.trees and not script.form.numeric else ():
        if re.fullmatch(r"\w+ ?/ ?\w+", ask):
            ratio, name = (
                read_reference(ask, Form("expression", symbols=script.all_symbols)),
                script.symbol_for(names[0].name),
            )
            if (
                name in symbols_in(ratio)
                and name not in symbols_in(claim.trees[0])
                and not shape_of(claim.trees[0])
            ):
                trees = [substitute(ratio, {name: tree}) for tree in claim.trees]
                return replace(claim, standing="asked", trees=trees, fits=True, unsure=True)
    return None
