"""The words around a result that could change what it means. They are understood, or it is unreadable."""

import itertools
from collections.abc import Sequence

from grader.reading.source import Unreadable
from grader.reading.tree import contains, negate
from grader.working import english
from grader.working.english import ARITHMETIC, JOINING, quantities_named, sense_against, word_set
from grader.working.script import Script
from grader.working.sequels import altering_word
from grader.working.statements import MATHEMATICS, Statement
from grader.working.subjects import Claim

_SIGNS = {"negative", "minus", "opposite", "reversed"}
_ALONG = word_set("parallel proportional equal equivalent normalises normalizes normalised out scales")
_PLAIN_NOUNS = word_set("value size magnitude vector matrix direction like following total diagonal")
_EXPLAINING = word_set("which since because as so where about from for of using by is along on at after")
_COMPARATIVES = word_set(
    "less more too < > greater longer shorter higher lower larger smaller faster slower bigger short"
)
_ORDINALS = {"third", "fourth", "fifth", "sixth"}
_POSTFIX = word_set(
    "squared cubed doubled halved tripled inverted negated times plus minus divided multiplied over"
)


def apply_words(script: Script, claim: Claim) -> None:
    """Raises Unreadable if a word near the result may alter it."""
    called = set(script.form.terms.called.lower().replace("-", " ").split())
    for statement in claim.statements:
        is_negative = script.text_of(statement.sides[-1]).lstrip("([{ ").startswith("-")
        harmless = called | (_SIGNS if is_negative else set())
        if script.form.traits.any_order:
            harmless |= {"twice", "double", "root"}
        elif script.form.traits.axial or script.form.traits.is_equation:
            harmless |= {"multiple", "proportional", "factor", "times", "divided", "multiplied"}
        if script.form.traits.axial and len(script.form.shape) == 2:
            harmless |= {"perpendicular", "orthogonal"}
        word = _changer_before(script, statement, harmless - _SIGNS) or _changer_after(statement, harmless)
        word = word or (altering_word(script, claim, harmless) if statement is claim.last else None)
        if word:
            doubt = f"The word “{word}” may change what this value means."
            message = f"{'This is an inequality.' if word in ('<', '>') else doubt} Write the value itself."
            raise Unreadable(message, script.span(statement.sides[0], statement.sides[-1]))
        _refuse_strange_word(script, claim, statement)
    _apply_sense(script, claim)


def _changer_before(script: Script, statement: Statement, harmless: set[str]) -> str | None:
    lead, names = statement.lead, script.names_of(statement)
    is_named = len(statement.sides) > 1 and not (names and names[0].name.is_word)
    if names and names[0].name.is_word:
        lead = [*lead, names[0].name.stem.lower(), "="]
    restart = (
        at + 1
        for at, word in enumerate(lead[:-1])
        if word in english.CONCLUDING - {"total", "net"} or word in ("and", "but", ":")
    )
    if "between" in lead[-4:] and lead[-2:] == [MATHEMATICS, "and"] and not is_named:
        return "between"
    if lead[-2:] == ["anything", "but"]:
        return "but"
    lead = lead[max(restart, default=0) :]
    if lead and not is_named and not _is_threshold(script, lead):
        near = list(itertools.takewhile(lambda word: word not in english.COPULAS - {"≒"}, reversed(lead)))[:3]
        if lead[-1] in english.BOUNDS or english.COMPARING.intersection(near) or near[:2] == ["to", "up"]:
            return lead[-1]
    if not is_named and (changer := _unexplained(lead, harmless)):
        return changer
    if (
        script.form.traits.axial
        and not is_named
        and lead[-1:] == ["to"]
        and not _ALONG.intersection(lead[-3:])
        and len(script.form.shape) == 1
    ):
        return " ".join(lead[-2:])
    if lead[-1:] and lead[-1] in ("<", ">") and not _is_threshold(script, lead):
        return lead[-1]
    for at, word in enumerate(lead):
        rest = lead[at + 1 :]
        if word in _ORDINALS and lead[at - 1 : at] == ["the"] and rest[:1] != ["of"]:
            continue
        is_operation = bool({"taking", "take", "positive"} & set(lead[:at])) or (
            at == 0 and word in ("multiply", "divide", "subtract", "square")
        )
        if (
            word not in ARITHMETIC
            or word in harmless
            or (is_operation and (is_named or rest[-1:] in ([":"], ["gives"], ["get"])))
        ):
            continue
        if all(each in ("of", "a", "the", "by", "to", "about", "root") for each in rest):
            return word
        is_noun = bool(rest) and bool(quantities_named(rest[:1])) and word not in _ORDINALS
        follows_noun = (
            word in _POSTFIX
            and at > 0
            and (
                lead[at - 1] == MATHEMATICS
                or bool(quantities_named(lead[at - 1 : at]))
                or lead[at - 1] in english.PRONOUNS
            )
        )
        if not is_named and (rest[0] in ("of", "the", "its", "this", "that") or is_noun or follows_noun):
            return word
    return None


def _unexplained(lead: Sequence[str], harmless: set[str]) -> str | None:
    """Only certain words may come between "is" and its value. Any other could be an operation on it."""
    if lead[-1:] == ["by"] and lead[-2:-1] != ["given"]:
        return "by"
    if derived := english.DERIVED.intersection(lead) - harmless:
        return min(derived)
    at = max((at for at, word in enumerate(lead) if word in ("is", "are", "be", "equals")), default=None)
    between = lead[at + 1 :] if at is not None else ()
    if not 0 < len(between) < 4 or between[-1] in english.LINKS | english.PREPOSITIONS - {"of"}:
        return None
    if quantities_named(between) or (harmless | _PLAIN_NOUNS).intersection(between):
        return None
    known = JOINING | english.ALTERNATIVES
    return next(
        (word for word in between if word.isalpha() and word not in known and not _is_inert(word)), None
    )


def _is_inert(word: str) -> bool:
    """An adverb, or a verb as in "the gyros are reading …", unless it is one of arithmetic."""
    stem = word.removesuffix("ing")
    return word.endswith("ly") or (stem != word and ARITHMETIC.isdisjoint({stem, f"{stem}e"}))


def _is_threshold(script: Script, lead: Sequence[str]) -> bool:
    """Where the least spin is asked for, "it must be at least …" says what that is."""
    said = {name.subscript for name in script.asked} | set(script.form.terms.called.split())
    if said & {"min", "least", "c", "crit", "critical", "minimum", "slowest"}:
        return lead[-1] in ("least", "exceed", "exceeds", "above") or list(lead[-2:]) in (
            ["faster", "than"],
            ["greater", "than"],
        )
    return bool(said & {"max", "greatest", "maximum", "tall"}) and (
        lead[-1] == "most" or list(lead[-2:]) == ["up", "to"]
    )


def _changer_after(statement: Statement, harmless: set[str]) -> str | None:
    trail = list(itertools.takewhile(lambda word: word != MATHEMATICS, statement.trail))
    if trail[:1] in (["<"], [">"]) and len(statement.sides) > 1:
        return None  # "Q = … > 0" has given Q its value
    if _COMPARATIVES.intersection(trail[:1]) or trail[:2] in (["or", "more"], ["or", "less"]):
        return trail[0]
    if (trail[:1] == ["over"] and trail[1:2] != ["the"]) or trail[:2] in (["at", "most"], ["at", "least"]):
        return " ".join(trail[:2])
    if (
        len(statement.sides) == 1
        and any(map(english.is_negation, trail[:2]))
        and not {"depend", "sure"} & set(trail)
    ):
        return "not"
    for before, word in itertools.pairwise(["", *trail]):
        if word in _EXPLAINING or word in ("might", "may"):
            break
        if before == "the" and word in _ORDINALS:
            continue
        if (word in ARITHMETIC and word not in harmless) or word in ("else", "otherwise"):
            return word
    return None


def _refuse_strange_word(script: Script, claim: Claim, statement: Statement) -> None:
    """A word that touches a value may be a unit or a symbol that we do not know."""
    trail, lead = statement.trail, statement.lead
    interrupts = (MATHEMATICS, "=") in itertools.pairwise(lead[-4:-1])
    if interrupts and len(statement.sides) == 1 and lead[-1] not in JOINING:
        raise Unreadable(
            f"“{lead[-1]}” cannot be read as part of a formula.", script.span(statement.sides[-1])
        )
    if not trail or not trail[0].isalpha() or trail[0] in JOINING:
        return
    word, last = trail[0], statement.sides[-1].pieces[-1]
    is_known = (
        word in english.USUAL_SENSES | english.CONTRARY_SENSES
        or word.endswith(("ly", "ing"))
        or len(script.form.shape) > 0
    )
    claim.unsure |= not is_known
    if (
        not is_known
        and script.form.numeric
        and last.sort == "number"
        and not contains(claim.trees[0], "unit")
    ) and script.form.unit:
        raise Unreadable(f"“{word}” is not a unit that can be read.", script.span(statement.sides[-1]))


def _apply_sense(script: Script, claim: Claim) -> None:
    statement, positive = claim.last, script.form.terms.positive
    asides = [word for aside in statement.sentence.asides if aside.after is statement for word in aside.words]
    after = list(
        itertools.takewhile(
            lambda word: word not in ("since", "because", "positive", "taking", "with"), statement.after
        )
    )
    before = statement.gap if len(statement.sides) == 1 else []
    words = [
        word
        for word in [*before, *after[:6], *asides[:4]]
        if word in english.USUAL_SENSES | english.CONTRARY_SENSES
    ]
    words = [word for word in words if word not in ("up", "down") or word in after[:2]]
    if not words or script.form.shape or "positive" in statement.sentence.words + asides:
        return
    if script.text_of(statement.sides[-1]).startswith("-"):
        claim.unsure = True  # the word most likely says again what the sign says
        return
    sign = sense_against(words[0], positive)
    if sign == -1:
        claim.trees = [negate(tree) for tree in claim.trees]
    elif sign is None:
        claim.unsure = True
        if words[0] in english.CONTRARY_SENSES and not _is_a_size(script):
            message = f"This part does not say if “{words[0]}” is negative. Give the value with its sign."
            raise Unreadable(message, script.span(statement.sides[-1]))


def _is_a_size(script: Script) -> bool:
    terms = script.form.terms
    return bool({"size", "speed", "magnitude", "distance", "far", "fast"} & set(terms.called.split()))
