"""Bytes to text, however an editor or a spreadsheet saved them."""

import codecs
import re
import unicodedata
from dataclasses import dataclass

from grader.errors import PolhodeError

# UTF-32 comes before UTF-16, whose mark begins it.
_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp1254", "cp1257", "cp850")  # likeliest first
_OTHER_PAGES = ("cp1253", "cp1251", "cp932", "gbk", "cp949", "cp950", "cp1255", "cp1256")
# The letters beyond a-z that one language uses. A wrong code page mixes those of several in a word.
_ALPHABETS = tuple(
    frozenset(letters)
    for letters in (
        "àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíóúüñ", "áàâãçéêíóôõú", "àèéìíòóùï", "åäöé", "æøåé", "áðéíóúýþæö",
        "ąćęłńóśźż", "áčďéěíňóřšťúůýžäĺľôŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıöşüâ", "ąčęėįšųūž",
        "āčēģīķļņšūž", "äöõüšž",
    )
)  # fmt: skip
_PUNCTUATION = frozenset("\xa0‘’“”„«»–—…•·°²³µ×±½€§©´")
_CONTROLS = bytes([*range(9), *range(14, 26)])
_LINE_END = re.compile("\r\r?\n|[\r\x85\u2028\u2029]")
_SAVE_AS_UTF8 = 'Save it again as UTF-8 (in a spreadsheet, "CSV UTF-8").'


@dataclass(frozen=True, slots=True)
class Encoding:
    codec: str
    mark: bytes = b""  # the byte-order mark

    def read(self, data: bytes, name: str) -> str:
        try:
            return data.removeprefix(self.mark).decode(self.codec)
        except UnicodeDecodeError as error:
            line = error.object[: error.start].decode(self.codec).count("\n") + 1
            problem = f"It begins as {self.codec.upper()}, but is damaged here."
            raise PolhodeError(problem, file=name, line=line, mend=_SAVE_AS_UTF8) from error

    def write(self, text: str) -> bytes:
        return self.mark + text.encode(self.codec)


def decode(data: bytes, name: str) -> str:
    """The text of a file, with `\\n` for every kind of line end."""
    return plain_lines(detect_encoding(data, name).read(data, name))


def plain_lines(text: str) -> str:
    return _LINE_END.sub("\n", text).replace("\ufeff", "").rstrip("\x1a")


def detect_encoding(data: bytes, name: str) -> Encoding:
    return unicode_encoding(data, name) or Encoding(_code_page(data, name))


def unicode_encoding(data: bytes, name: str) -> Encoding | None:
    """The file's form of Unicode, or None if it is text in some legacy code page."""
    for mark, codec in _MARKS.items():
        if data.startswith(mark):
            return Encoding(codec, mark)
    controls = len(data) - len(data.translate(None, _CONTROLS))
    if controls > max(2, len(data) / 50):
        # Without its mark, UTF-16 shows itself by the zero half of each ASCII character.
        for codec, high, low in (("utf-16-le", data[1::2], data[::2]), ("utf-16-be", data[::2], data[1::2])):
            if high.count(0) > len(high) / 2 and low.count(0) <= len(low) / 20:
                return Encoding(codec)
        raise PolhodeError("It is not a text file.", file=name, mend="Save it as plain text.")
    return Encoding("utf-8") if _decoded(data, "utf-8") is not None else None


def legacy_readings(data: bytes) -> dict[str, str]:
    """The text under each code page that can read it, likeliest first."""
    readings = {page: _decoded(data, page) for page in _LATIN_PAGES + _OTHER_PAGES}
    return {page: text for page, text in readings.items() if text is not None}


def _decoded(data: bytes, codec: str) -> str | None:
    try:
        return data.decode(codec)
    except UnicodeDecodeError:
        return None


def _code_page(data: bytes, name: str) -> str:
    """The code page under which the words look like words."""
    readings = legacy_readings(data)
    oddness = {page: _oddness(text) for page, text in readings.items()}
    least = min(oddness.values())
    best = [page for page in readings if oddness[page] == least]
    if least <= 0.1:
        if best[0] in _LATIN_PAGES or len({readings[page] for page in best}) == 1:
            return best[0]
        if page := _by_letter_frequency(data, best):
            return page
    line = next(number for number, text in enumerate(data.splitlines(), 1) if _decoded(text, "utf-8") is None)
    problem = "It is not UTF-8, and which older encoding it has cannot be told from its letters."
    raise PolhodeError(problem, file=name, line=line, mend=_SAVE_AS_UTF8)


def _oddness(text: str) -> float:
    """The share of the words beyond ASCII that no language would spell so."""
    words = {word for word in re.findall(r"[A-Za-z\x80-\U0010ffff]+", text) if not word.isascii()}
    return sum(not _plausible(word) for word in words) / max(len(words), 1)


def _plausible(word: str) -> bool:
    word = word.strip("".join(_PUNCTUATION))
    return all(map(_spelled, filter(None, re.split("[\xa0\u3000’´–—·・]", word))))


def _spelled(word: str) -> bool:
    if word.isascii():
        return True
    if not word.isalpha():
        return False
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
    if scripts <= {"CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA"}:
        return True
    stem = re.sub("^Ma?c(?=[A-Z])", "", word)
    if len(scripts) > 1 or not (stem.isupper() or stem[1:] == stem[1:].lower()):
        return False
    if scripts != {"LATIN"}:
        return not re.search(r"ς\w|\w\w*[ΐΰ]", word)
    accented = [letter for letter in word.replace("İ", "i").lower() if not letter.isascii()]
    return len(accented) <= max(2, len(word) * 0.7) and any(a.issuperset(accented) for a in _ALPHABETS)


def _by_letter_frequency(data: bytes, pages: list[str]) -> str | None:
    from charset_normalizer import from_bytes

    matches = sorted(from_bytes(data, cp_isolation=pages), key=lambda match: -match.coherence)
    runner_up = matches[1].coherence if len(matches) > 1 else 0
    return matches[0].encoding if matches and matches[0].coherence > runner_up + 0.1 else None
