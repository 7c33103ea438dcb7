"""Arithmetic that is spoken, where it can mean only one thing: "is one third of ω", "is negative Mab/12"."""

import re

from grader.reading.source import Source

_COUNTS = {"a": 1, "one": 1, "two": 2, "three": 3, "four": 4, "five": 5, "seven": 7}
_PARTS = {"half": 2, "halve": 2, "third": 3, "quarter": 4, "fourth": 4, "fifth": 5, "sixth": 6, "tenth": 10}
_PARTS |= {"eighth": 8, "twelfth": 12}
_STATED = r"(?:(?<=\bis )|(?<=\bbe )|(?<== )|(?<=\bequals )|(?<=\babout ))"
# One term, which does not start with a word: what is said before a sum may apply to all of it, or to a part.
_TERM = r"(?=(?![a-z]{2,} |a [a-z]{3})[^\s+-](?:[^\n+(-]|\([^()\n]{0,80}\)){0,200}?(?:[,;]|\.?$|\. ))"
_IS_FORMULA = r"(?=\S{0,30}[\d_/^*α-ωΩ]|\w{1,3}\b)"
_NEGATIVE = re.compile(rf"(?m){_STATED}(?:minus|negative) (?:(?=\d)|(?=\S{{0,30}}[\d/^]){_TERM})")
_FRACTION = re.compile(
    rf"(?m){_STATED}(?P<minus>minus |negative )?(?:(?P<count>{'|'.join(_COUNTS)})[ -])?"
    rf"(?P<part>{'|'.join(_PARTS)})s? (?:times |of )?{_IS_FORMULA}{_TERM}"
)


def with_signs_for_words(source: Source) -> Source:
    def fraction(match: re.Match[str]) -> str:
        return f"{'-' * bool(match['minus'])}({_COUNTS[match['count'] or 'one']}/{_PARTS[match['part']]})*"

    if any(word in source.text for word in _PARTS):
        source = source.sub(_FRACTION, fraction)
    return source.sub(_NEGATIVE, "-") if "minus" in source.text or "negative" in source.text else source
