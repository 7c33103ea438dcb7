"""Names, numbers and units as plain LaTeX, and numbers as a student types them."""

import re
from collections.abc import Callable, Sequence
from functools import cache, lru_cache

_EXACT_DIGITS = 6


@cache
def unit_latex(unit: str) -> str:
    """A unit as it follows a number."""
    if unit == "deg":
        return r"^{\circ}"
    if reciprocal := re.fullmatch(r"1/(\w+)(?:\^(\d))?", unit):  # after a number, a 1 would be misread
        unit = f"{reciprocal[1]}^-{reciprocal[2] or 1}"
    powers = re.sub(r"(?:\^|\*\*)\(?(-?[\d.]+)\)?", r"^{\1}", unit)
    spaced = re.sub(r"[\s*_]+", r"\\,", powers)
    spaced = re.sub(r"(?<![a-zA-Z])u(?=[A-Z]|ohm|mol)", r"\\mu ", spaced).replace("ohm", r"\Omega")
    return rf"\,\mathrm{{{spaced}}}" if unit else ""


@lru_cache(maxsize=8192)
def number_text(number: float, digits: int = 4, *, is_datum: bool = False) -> str:
    """Rounded to `digits`. A whole number, or a datum that a student works from, may have six in full."""
    is_whole = abs(number - round(number)) <= 1e-11 * abs(number) and abs(number) < 10**_EXACT_DIGITS
    most = max(digits, _EXACT_DIGITS) if is_datum or is_whole else digits
    exact = float(f"{number:.{most}g}")
    is_short = abs(exact - number) <= 1e-11 * abs(number)
    rounded = exact if is_short else float(f"{number * (1 + 1e-12):.{digits}g}")  # a final 5 rounds up
    if not rounded:
        return "0"
    mantissa, _, power = f"{rounded:.{(most if is_short else digits) - 1}e}".partition("e")
    if is_short:
        mantissa = mantissa.rstrip("0").rstrip(".")
    if not -4 < int(power) < 6:
        return f"{mantissa}e{int(power)}"
    return f"{rounded:.{max(0, len(mantissa.partition('.')[2]) - int(power))}f}"


def number_latex(number: float, digits: int = 4, *, is_datum: bool = False) -> str:
    mantissa, _, power = number_text(number, digits, is_datum=is_datum).partition("e")
    return rf"{mantissa} \times 10^{{{power}}}" if power else mantissa


def _rows(entries: Sequence[str], width: int, join: Callable[[Sequence[str]], str]) -> list[str]:
    return [join(entries[start : start + width]) for start in range(0, len(entries), width)]


def array_text(entries: Sequence[str], shape: tuple[int, ...]) -> str:
    """Entries, row by row, as a nested list."""
    if len(shape) == 2:
        entries = _rows(entries, shape[1], lambda row: f"[{', '.join(row)}]")
    return f"[{', '.join(entries)}]" if shape else entries[0]


def array_latex(entries: Sequence[str], shape: tuple[int, ...], *, display: bool) -> str:
    """A vector stands as a column on display, and lies flat in a sentence."""
    if not shape:
        return entries[0]
    if len(shape) == 1 and not display:
        return r"\left(" + r",\ ".join(entries) + r"\right)"
    rows = _rows(entries, shape[1] if len(shape) == 2 else 1, " & ".join)
    return r"\begin{pmatrix} " + r" \\ ".join(rows) + r" \end{pmatrix}"


def quantity_latex(
    numbers: Sequence[float],
    shape: tuple[int, ...],
    unit: str,
    *,
    display: bool,
    digits: int = 4,
    is_datum: bool = False,
) -> str:
    """Numbers that are already in `unit`."""
    entries = [number_latex(number, digits, is_datum=is_datum) for number in numbers]
    if unit == "deg":
        return array_latex([entry + unit_latex(unit) for entry in entries], shape, display=display)
    return array_latex(entries, shape, display=display) + unit_latex(unit)
