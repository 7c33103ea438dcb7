"""Unicode, flattened to ASCII, Greek letters and a few marks."""

import re
import unicodedata

from grader.reading.source import Source

DOT, DOUBLE_DOT, HAT = "\u0307", "\u0308", "\u0302"
# Private-use characters stand for what has no plain spelling. A student's own are never let through.
FRACTION, OVER, ROOT, RATE, TRANSPOSE, IDENTITY = map(chr, range(0xE000, 0xE006))

_MEANINGS = {
    "-": "−–—‐‑‒―﹣⁃➖˗",
    "*": "·⋅∙•∗⋆・✱",
    "×": "✕✖⨯",
    "/": "÷∕⁄⧸",
    "=": "≈≃≅≡≔∼≐",
    "'": "′’‘´ʹʼ",
    "''": "″”“",
    "°": "º˚∘",
    "^": "ˆ",
    "|": "∣│‖",
    "(": "⟨〈〖",
    ")": "⟩〉〗",
    "[": "【⟦⎡⎛",
    "]": "】⟧⎦⎠",
    " ": "⎢⎣⎤⎥⎜⎝⎞⎟",
    ",": "、",
    ".": "。",
    "\n": "\u2028\u2029\x85",
    "⊥": "⟂",
    " sqrt ": "√",
    " cbrt ": "∛",
    "d": "ⅆ",
    "E": "ᴇ",
    "i": "ı",
    "j": "ȷ",
    "φ": "ɸф",
    "θ": "ѳɵ",
    "Δ": "∆",
    "angstrom": "ÅÅ",
    DOT: "˙",
    DOUBLE_DOT: "¨",
    IDENTITY: "𝟙𝕀𝟏",
    "": "\u200b\u200c\u200d\u200e\u200f\u2060\u2061\u2062\ufeff\u00ad\u20d7\u20d1\ufe0f✓✔",
}
_PLAIN = {char: plain for plain, chars in _MEANINGS.items() for char in chars}
_PLAIN |= dict(zip("ΑΒΕΗΙΚΜΝΡΤΧΖАВЕКМНРСТХаеорсух", "ABEHIKMNPTXZABEKMHPCTXaeopcyx", strict=True))

_UPPER_DIGITS, _LOWER_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀-₉"
_SPECIAL = re.compile(
    r"(?:(?<![\d.^_])(?<![^\W\d])(?P<whole>\d{1,3}) ?)?"
    rf"(?P<fraction>[¼-¾⅐-⅞]|[{_UPPER_DIGITS}]{{1,4}}[⁄/][{_LOWER_DIGITS}]+)"
    rf"|(?P<upper>[{_UPPER_DIGITS}⁺⁻⁽⁾ⁿⁱᵀᐟ]+)"
    rf"|_?(?P<lower>[{_LOWER_DIGITS}ₐ-ₜᵢ-ᵪⱼ]+)"
    r"|\r\n?|[^\x00-\x7f]"
)


def _decompose(text: str) -> str:
    return "".join(_PLAIN.get(char, char) for char in unicodedata.normalize("NFKD", text))


def _plain(match: re.Match[str]) -> str:
    if match["fraction"]:
        whole = f"{match['whole']}+" if match["whole"] else ""
        return f"({whole}{_decompose(match['fraction'])})"
    if match["upper"]:
        return f"^({_decompose(match['upper'].replace('ᐟ', '/'))})"
    if match["lower"]:
        return f"_{{{_decompose(match['lower'])}}}"
    char = match[0]
    if char[0] == "\r":
        return "\n"
    if char in _PLAIN:
        return _PLAIN[char]
    if unicodedata.category(char) == "Nd":
        return str(unicodedata.digit(char))
    return "\ufffd" if unicodedata.category(char) in ("Co", "Cs", "No", "Nl") else _decompose(char)


def flatten_unicode(source: Source) -> Source:
    return source if source.text.isascii() and "\r" not in source.text else source.sub(_SPECIAL, _plain)
