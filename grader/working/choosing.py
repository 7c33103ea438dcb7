"""Which of a script's claims is its result. Nothing here sees the reference."""

from collections.abc import Sequence

from grader.reading.cursor import TWO_ANSWERS
from grader.reading.source import Unreadable
from grader.reading.tree import contains, symbols_in
from grader.units import parse_unit
from grader.working import english
from grader.working.qualifiers import apply_words
from grader.working.referents import refuse_other_referent
from grader.working.rivals import FINAL, Rivals
from grader.working.script import Script
from grader.working.statements import MATHEMATICS
from grader.working.subjects import Claim

_TRUE = {"value", "number", "true", "real", "right", "correct", "actual"}


def choose(script: Script) -> Claim:
    """Raises Unreadable."""
    claim = _Choice(script).result()
    apply_words(script, claim)
    refuse_other_referent(script, claim)
    _refuse_redefinition(script, claim)
    return claim


class _Choice(Rivals):
    def result(self) -> Claim:
        eligible = [claim for claim in self.claims if self._is_eligible(claim)]
        if any(not claim.last.sentence.is_aside and claim.trees for claim in self.claims):
            eligible = [
                claim for claim in eligible if not claim.last.sentence.is_aside or claim.standing == "asked"
            ]
        if not eligible:
            return self._last_resort()
        worked = [claim for claim in eligible if claim.trees or claim.standing == "asked"] or eligible
        draft = max(map(self._draft, worked))
        self._refuse_retraction(draft, worked[-1])
        pool = [claim for claim in eligible if self._draft(claim) == draft]
        announced = [claim for claim in pool if self.script.moods[claim.last].announced]
        self._refuse_other_announcement(announced, draft)
        firm = [claim for claim in pool if self._is_firm(claim) and not self._supports(claim, pool)]
        is_settled = any(claim.trees or not claim.is_working for claim in firm)
        if any(c.standing == "asked" and c.trees for c in pool) and not any(
            c.standing in ("asked", "bare") and c.trees for c in firm
        ):
            is_settled = False
        announced = [claim for claim in announced if not self._supports(claim, announced)]
        chosen = self._best(announced or (firm if is_settled else pool), is_announced=bool(announced))
        if chosen.error:
            raise chosen.error.copy()
        self._refuse_alternatives(chosen)
        if not announced:
            self._refuse_second_thought(chosen)
        later = [claim for claim in pool if self._place(claim) > self._place(chosen)]
        chosen.unsure |= any(self._could_be_meant(claim, chosen) for claim in later) and not announced
        # Numbers alone, where the working has symbols, may have a common factor that we did not see.
        has_symbols = any(symbols_in(tree) for claim in pool for tree in claim.trees[:1])
        chosen.unsure |= (
            has_symbols
            and not symbols_in(chosen.trees[0])
            and bool(self.script.form.shape)
            and chosen.standing != "asked"
        )
        if self.script.form.numeric and not contains(chosen.trees[0], "unit"):
            # Working is done in SI units, so this may not yet be in the part's own.
            is_last = chosen.last is self.script.statements[-1] and "#" not in self.script.text
            chosen.unsure |= not is_last and parse_unit(self.script.form.unit or "").factor != 1
        if draft and draft not in self.script.retractions and chosen.standing != "asked":
            chosen.unsure |= any(claim.standing == "asked" for claim in eligible)
        return chosen

    def _refuse_second_thought(self, chosen: Claim) -> None:
        """Every later value of the same sort must be accounted for, or it may replace the result."""
        for claim in self.claims:
            if self._place(claim) <= self._place(chosen) or claim.standing != "bare":
                continue
            is_rough = bool(english.APPROXIMATORS.intersection(claim.last.lead))
            if not (claim.fits and claim.trees) or self._agree(claim, chosen, roughly=is_rough):
                continue
            is_quantity = self.script.form.numeric and contains(claim.trees[0], "unit")
            if self._is_put_forward(claim, chosen) or (is_quantity and not self._is_explained(claim)):
                raise self._refusal("More than one value here could be the result.", claim)

    def _is_put_forward(self, claim: Claim, chosen: Claim) -> bool:
        """As a value is by "which leaves" or "I'll go with", unless it is said to be of something else."""
        statement, form = claim.statements[0], self.script.form
        lead = [word for word in statement.lead if word not in english.APPROXIMATORS]
        return (
            self._is_firm(claim)
            and len(statement.sides) == 1
            and not (self._is_instance(claim, chosen) or form.traits.axial or form.traits.is_equation)
            and (bool(english.YIELDING.intersection(lead[-1:])) or " ".join(lead[-2:]) in english.SETTLING)
            and not english.EXPLAINING.intersection(set(lead) - {"and", "so", "but", MATHEMATICS})
            and all(word in english.JOINING or not word.isalpha() for word in statement.trail[:1])
            and statement.trail[:1]
            not in (["for"], ["of"], ["as"], ["in"], ["at"], ["from"], ["above"], ["below"])
        )

    def _is_instance(self, claim: Claim, general: Claim) -> bool:
        """Whether it is a formula at particular values, as in "with b = R/2 this is …"."""
        kept = symbols_in(claim.trees[0])
        if self.script.form.numeric or not (general.trees and kept < symbols_in(general.trees[0])):
            return False
        between = self.script.statements[self._place(general) + 1 : self.script.place[claim.statements[0]]]
        names = {self.script.symbol_for(name.name) for each in between for name in self.script.names_of(each)}
        return not kept or not names.isdisjoint(symbols_in(general.trees[0]) - kept)

    def _is_explained(self, claim: Claim) -> bool:
        statement = claim.statements[0]
        words = {*statement.lead, *statement.trail}
        return bool(
            words
            & (
                english.COMPARING
                | english.SUPPOSING
                | english.SUPPORTING
                | {"for", "of", "from", MATHEMATICS}
            )
            or english.quantities_named(words)
            or self._is_share(claim)
            or (statement.lead[:1] == ["the"] and words.isdisjoint(english.ANNOUNCING | _TRUE))
            or english.DENYING.intersection(statement.sentence.words)
            or not (self._is_firm(claim) or statement.sentence.is_aside)
        )

    def _could_be_meant(self, later: Claim, chosen: Claim) -> bool:
        is_definition = later.standing in ("own", "kin", "given") and self._supports(later, [chosen])
        return not is_definition and not (later.trees and self._agree(later, chosen))

    def _last_resort(self) -> Claim:
        """A lone value of the wrong shape or unit is still the answer, and is told what is wrong with it."""
        stated = [
            claim for claim in self.claims if claim.standing in ("asked", "bare", "kin") and claim.trees
        ]
        if stated and (stated[-1].standing == "asked" or len(self.claims) == 1):
            stated[-1].unsure |= (
                len(self.script.statements) > 1 or "\n" in self.script.text.strip()
            ) and self._shape(stated[-1]) != self.script.form.shape
            stated[-1].unsure |= stated[-1] is not self.claims[-1] or (
                stated[-1].standing != "asked" and len(stated[-1].last.sentence.words) > 1
            )
            return stated[-1]
        if not self.claims:
            raise self._refusal("No result can be found in this.")
        if self.script.form.shape and any(claim.trees for claim in self.claims):
            raise self._refusal("The entries here do not make up the whole answer.", self.claims[-1])
        raise self._refusal("This does not give the thing that the part asks for.", self.claims[-1])

    def _refuse_retraction(self, draft: int, last: Claim) -> None:
        amended = any(self._draft(claim) > draft and self._is_firm(claim) for claim in self.claims)
        if any(number > draft for number in self.script.retractions) or (amended and self.script.form.shape):
            raise self._refusal("This seems to be taken back, and nothing replaces it.", last)

    def _refuse_other_announcement(self, announced: Sequence[Claim], draft: int) -> None:
        """What is announced is the result, even if it is no answer to the part."""
        for claim in self.claims if not announced else ():
            is_whole = not self.script.form.shape or claim.standing == "other"
            if (
                self.script.moods[claim.last].announced
                and self._draft(claim) == draft
                and is_whole
                and not claim.last.boxed
            ):
                raise claim.error or self._refusal("This is not the thing that the part asks for.", claim)

    def _supports(self, claim: Claim, pool: Sequence[Claim]) -> bool:
        """Whether it only explains an earlier claim, as what follows "where" or "since" does."""
        statement = claim.statements[0]
        words = statement.before
        if self._is_share(claim):
            return any(other.last.sentence is statement.sentence for other in pool[: pool.index(claim)])
        at = max((n for n, word in enumerate(words) if word in english.SUPPORTING), default=None)
        if (
            at is None
            or english.CONCLUDING.intersection(words[at:])
            or (words[at] == "as" and statement.lead[-1:] == ["as"] and len(statement.sides) == 1)
        ):
            return False
        if words[at] == "where" and claim.standing != "asked":
            return any(self._place(other) < self._place(claim) for other in pool)
        is_apart = (
            "," in statement.gap
            and claim.standing in ("asked", "bare")
            and at < len(words) - len(statement.gap)
        )
        return not is_apart and any(
            other.last.sentence is statement.sentence and other.last.at < at for other in pool
        )

    def _is_share(self, claim: Claim) -> bool:
        """As in "of which 5 J comes from the rim", unless the part may be asking for that share."""
        statement, terms = claim.statements[0], self.script.form.terms
        asked = set(f"{terms.wording} {terms.called}".split()) - english.JOINING
        return (
            claim.standing == "bare"
            and (statement.lead[:2] == ["of", "which"] or statement.lead[:1] == ["including"])
            and not {"from", "due"}.isdisjoint(statement.trail[:3])
            and asked.isdisjoint(statement.trail)
        )

    def _is_other_case(self, claim: Claim, chosen: Claim) -> bool:
        """As 90° is in "it vanishes when α = 0 or 90°", after a formula in α."""
        script, statement = self.script, claim.statements[0]
        at = script.place[statement]
        if not (at and claim.trees) or len(statement.sides) > 1 or symbols_in(claim.trees[0]):
            return False
        before = script.statements[at - 1]
        names = {script.symbol_for(each.name) for each in script.names_of(before)}
        return (
            statement.follows(before)
            and before not in chosen.statements
            and not names.isdisjoint(symbols_in(chosen.trees[0]))
        )

    def _best(self, pool: Sequence[Claim], *, is_announced: bool) -> Claim:
        asked = [claim for claim in pool if claim.standing == "asked"]
        if not asked:
            return self._best_unnamed(pool, is_announced)
        self._refuse_guesses(asked, is_announced)
        chosen = asked[-1]
        if any(self.script.symbol_for(name) in self.script.symbols for name in self.script.asked):
            # The prompt's letter has another use in the problem too.
            chosen.unsure |= any(claim.trees and not self._agree(claim, chosen) for claim in pool)
        later = [claim for claim in pool if self._place(claim) > self._place(chosen) and claim.trees]
        if chosen.error and chosen.is_working:
            if restated := [claim for claim in later if claim.standing in ("bare", "kin")]:
                return self._best_unnamed(restated, is_announced)
            if done := [claim for claim in pool if claim.trees and claim.standing in ("asked", "bare")]:
                done[-1].unsure = True
                return done[-1]
        for claim in later if not chosen.error else ():
            if self._restates(claim) and not (self._agree(claim, chosen) or self._is_instance(claim, chosen)):
                chosen, claim.unsure = claim, True
        return chosen

    def _restates(self, claim: Claim) -> bool:
        """Whether a later value with no name of the prompt's is offered as the result all the same."""
        names, words = self.script.names_of(claim.last), claim.statements[0].gap
        if names:
            return claim.standing == "kin" and (names[0].name.subscript in FINAL or names[0].name.is_word)
        has_no_subject = all(
            word in english.JOINING | english.CONCLUDING or not word.isalpha() for word in words
        )
        is_value = (
            self.script.form.numeric <= contains(claim.trees[0], "unit")
            or len(claim.last.sentence.words) == 1
        )
        says_so = english.CONCLUDING.intersection(words) and english.quantities_named(words)
        is_object = words[-1:] and words[-1] in english.PREPOSITIONS - {"about", "to"}
        return bool(
            is_value and (says_so or (has_no_subject and not is_object)) and len(claim.last.trail) < 3
        )

    def _refuse_alternatives(self, chosen: Claim) -> None:
        """`a or b` earns nothing, unless b says a again."""
        script = self.script
        sentences = script.sentences
        for claim in self.claims:
            if (
                claim is chosen
                or (claim.trees and self._agree(claim, chosen))
                or set(claim.statements) & set(chosen.statements)
                or self._is_other_case(claim, chosen)
            ):
                continue
            first, second = sorted((claim, chosen), key=self._place)
            start = second.statements[0]
            apart = sentences.index(start.sentence) - sentences.index(first.last.sentence)
            is_hedge = bool(english.ALTERNATIVES.intersection(start.gap)) and self._draft(
                first
            ) == self._draft(second)
            is_echo = (
                start.sentence.is_aside
                and start.sentence.after is first.last
                and not set(start.sentence.words) - {MATHEMATICS, "=", "≒"}
            )
            if (
                is_hedge
                and apart
                and (
                    script.moods[chosen.last].announced
                    or (
                        not english.ALTERNATIVES.intersection(start.gap[:3])
                        and claim.standing != chosen.standing
                    )
                )
            ):
                continue
            is_value = claim.standing in ("asked", "bare", chosen.standing) and (
                (claim.trees and claim.fits) or (not apart and not claim.trees and not claim.is_working)
            )
            if is_value and ((is_hedge and apart < 3) or (is_echo and len(start.sides) == 1)):
                raise Unreadable(TWO_ANSWERS, script.span(start.sides[0], second.last.sides[-1]))


def _refuse_redefinition(script: Script, claim: Claim) -> None:
    used = {name for tree in claim.trees[:1] for name in symbols_in(tree)} - {
        script.symbol_for(name) for name in script.asked
    }
    for name in sorted(used & script.symbols):
        for statement in script.definitions.get(name, ()):
            is_defined = {"let", "where", "define", "redefine", "put", "with"} & set(
                statement.lead
            ) and statement not in claim.statements
            value = (
                script.value_given(statement)
                if is_defined and script.moods[statement].force == "firm"
                else []
            )
            symbols = symbols_in(value[0]) if value else set()
            if name in symbols or (
                symbols
                and symbols <= {each.name for each in script.form.symbols}
                and "with" not in statement.lead
                and name not in script.relations
            ):
                message = f"“{name}” is one of the problem's own symbols. Use another letter for yours."
                raise Unreadable(message, script.span(statement.sides[0], statement.sides[-1]))
