"""Units, in the seven base dimensions.

The table is ours, and tested against Pint, because a marker needs other rules than a units library:
a hertz counts turns, `Nm` is a torque, and `check` must start at once.
"""

import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import zip_longest
from typing import TypeAlias

from grader.errors import PolhodeError

_BASE = ("kg", "m", "s", "A", "K", "mol", "cd")
Dimension: TypeAlias = tuple[float, ...]  # powers of the base units: the first three, or else all seven
PURE: Dimension = (0, 0, 0)


@dataclass(frozen=True, slots=True)
class Unit:
    factor: float  # its size in SI units and radians
    dimension: Dimension
    angular: bool = False

    @property
    def si(self) -> str:
        """The SI unit of the same dimension, such as `kg m^2/s`."""
        powers = [*zip(_BASE, self.dimension, strict=False)]
        if self.angular and self.dimension[:2] == (0, 0):
            powers.insert(0, ("rad", 1))
        above = " ".join(name if n == 1 else f"{name}^{n:g}" for name, n in powers if n > 0)
        below = "".join(f"/{name}" if n == -1 else f"/{name}^{-n:g}" for name, n in powers if n < 0)
        return f"{above or '1'}{below}" if below else above


_MASS, _LENGTH, _TIME, _RATE = (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, -1)
_FORCE, _ENERGY = (1, 1, -2), (1, 2, -2)
_TURN, _POUND, _GRAVITY = 2 * math.pi, 0.45359237, 9.80665

# Symbol: the unit, and its other spellings. Spellings of three letters or more also take a plural.
_PREFIXABLE = {
    "g": (Unit(1e-3, _MASS), "gram gramme"),
    "m": (Unit(1, _LENGTH), "metre meter"),
    "s": (Unit(1, _TIME), "second sec"),
    "N": (Unit(1, _FORCE), "newton"),
    "J": (Unit(1, _ENERGY), "joule"),
    "W": (Unit(1, (1, 2, -3)), "watt"),
    "Wh": (Unit(3600, _ENERGY), ""),
    "eV": (Unit(1.602176634e-19, _ENERGY), "electronvolt"),
    "Pa": (Unit(1, (1, -1, -2)), "pascal"),
    "l": (Unit(1e-3, (0, 3, 0)), "litre liter"),
    "L": (Unit(1e-3, (0, 3, 0)), ""),
    "rad": (Unit(1, PURE, True), "radian rad"),
    "Hz": (Unit(_TURN, _RATE, True), "hertz"),
    "ft": (Unit(0.3048, _LENGTH), "foot feet"),
}
_PLAIN = {
    "deg": (Unit(_TURN / 360, PURE, True), "degree deg"),
    "arcmin": (Unit(_TURN / 21_600, PURE, True), "arcminute arcmin"),
    "arcsec": (Unit(_TURN / 1_296_000, PURE, True), "arcsecond arcsec"),
    "rev": (Unit(_TURN, PURE, True), "revolution rev turn cycle rotation"),
    "rpm": (Unit(_TURN / 60, _RATE, True), "rpm"),
    "rps": (Unit(_TURN, _RATE, True), ""),
    "min": (Unit(60, _TIME), "minute min"),
    "h": (Unit(3600, _TIME), "hour hr hrs"),
    "day": (Unit(86_400, _TIME), "day d"),
    "sidereal_day": (Unit(86_164.0905, _TIME), "sidereal_day"),
    "week": (Unit(604_800, _TIME), "week"),
    "month": (Unit(2_629_800, _TIME), "month"),
    "yr": (Unit(31_557_600, _TIME), "year yrs"),
    "tonne": (Unit(1000, _MASS), "tonne t"),
    "amu": (Unit(1.66053907e-27, _MASS), "dalton Da u"),
    "lb": (Unit(_POUND, _MASS), "pound lbs lbm"),
    "oz": (Unit(_POUND / 16, _MASS), "ounce"),
    "slug": (Unit(_POUND * _GRAVITY / 0.3048, _MASS), "slug"),
    "in": (Unit(0.0254, _LENGTH), "inch inches"),
    "yd": (Unit(0.9144, _LENGTH), "yard"),
    "mi": (Unit(1609.344, _LENGTH), "mile"),
    "angstrom": (Unit(1e-10, _LENGTH), "angstrom"),
    "mph": (Unit(0.44704, (0, 1, -1)), ""),
    "kph": (Unit(1 / 3.6, (0, 1, -1)), ""),
    "cc": (Unit(1e-6, (0, 3, 0)), ""),
    "dyn": (Unit(1e-5, _FORCE), "dyne"),
    "lbf": (Unit(_POUND * _GRAVITY, _FORCE), ""),
    "kgf": (Unit(_GRAVITY, _FORCE), ""),
    "erg": (Unit(1e-7, _ENERGY), "erg"),
    "cal": (Unit(4.184, _ENERGY), "calorie"),
    "percent": (Unit(0.01, PURE), "percent"),
}
_CURRENT, _CHARGE = (0, 0, 0, 1, 0, 0, 0), (0, 0, 1, 1, 0, 0, 0)
_BEYOND_MECHANICS = {
    "A": (Unit(1, _CURRENT), "ampere amp"),
    "C": (Unit(1, _CHARGE), "coulomb"),
    "Ah": (Unit(3600, _CHARGE), ""),
    "V": (Unit(1, (1, 2, -3, -1, 0, 0, 0)), "volt"),
    "ohm": (Unit(1, (1, 2, -3, -2, 0, 0, 0)), "ohm"),
    "S": (Unit(1, (-1, -2, 3, 2, 0, 0, 0)), "siemens"),
    "F": (Unit(1, (-1, -2, 4, 2, 0, 0, 0)), "farad"),
    "H": (Unit(1, (1, 2, -2, -2, 0, 0, 0)), "henry henries"),
    "Wb": (Unit(1, (1, 2, -2, -1, 0, 0, 0)), "weber"),
    "T": (Unit(1, (1, 0, -2, -1, 0, 0, 0)), "tesla"),
    "K": (Unit(1, (0, 0, 0, 0, 1, 0, 0)), "kelvin"),
    "mol": (Unit(1, (0, 0, 0, 0, 0, 1, 0)), "mole"),
    "cd": (Unit(1, (0, 0, 0, 0, 0, 0, 1)), "candela"),
    "lm": (Unit(1, (0, 0, 0, 0, 0, 0, 1)), "lumen"),
    "lx": (Unit(1, (0, -2, 0, 0, 0, 0, 1)), "lux"),
}
_PREFIXES = {
    "T": (1e12, "tera"), "G": (1e9, "giga"), "M": (1e6, "mega"), "k": (1e3, "kilo"), "d": (0.1, "deci"),
    "c": (0.01, "centi"), "m": (1e-3, "milli"), "u": (1e-6, "micro"), "n": (1e-9, "nano"),
    "p": (1e-12, "pico"), "f": (1e-15, "femto"),
}  # fmt: skip


def _tables() -> tuple[dict[str, Unit], dict[str, str]]:
    entries = _PREFIXABLE | _BEYOND_MECHANICS
    for symbol, (unit, names) in list(entries.items()):
        for prefix, (size, word) in _PREFIXES.items():
            spellings = [word + name for name in names.split()]
            spellings += [f"μ{symbol}"] if prefix == "u" else []
            spellings += [f"{prefix}sec"] if symbol == "s" else []
            entries[prefix + symbol] = (
                Unit(size * unit.factor, unit.dimension, unit.angular),
                " ".join(spellings),
            )
    entries |= _PLAIN
    symbols = {"kgs": "kg", "gm": "g", "gms": "g", "cms": "cm", "kilohm": "kohm", "megohm": "Mohm"}
    for sign in ("Ω", "Omega"):
        symbols |= {prefix + sign: f"{prefix}ohm" for prefix in ("", *_PREFIXES)} | {f"μ{sign}": "uohm"}
    for symbol, (_, names) in entries.items():
        for name in names.split():
            symbols |= dict.fromkeys([name, f"{name}s"] if len(name) > 2 else [name], symbol)
    return {symbol: unit for symbol, (unit, _) in entries.items()}, symbols | {s: s for s in entries}


UNITS, ALL_SPELLINGS = _tables()
# In an answer on mechanics, H, K, T and Ω are symbols, and never units.
UNIT_SPELLINGS = {text: name for text, name in ALL_SPELLINGS.items() if len(UNITS[name].dimension) == 3}
_FACTOR = re.compile(r"\s*([*/]?)\s*(?:([^\W\d]+|1)|\(([^()]+)\))(?:(?:\^|\*\*)\(?(-?\d+(?:\.\d+)?)\)?)?\s*")


@cache
def parse_unit(text: str) -> Unit:
    """Read an author's unit, such as `kg m^2/s`. A `/` divides by the next factor only."""
    factor, dimension, angular, at = 1.0, PURE, False, 0
    while at < len(text):
        match = _FACTOR.match(text, at)
        if not match or (match[2] and match[2] != "1" and match[2] not in ALL_SPELLINGS):
            raise PolhodeError(
                f"{text!r} is not a unit that polhode knows.",
                mend="Write it like 'kg m^2/s', 'N m' or 'rad/s', or '' for a pure number.",
            )
        sign, name, group, power = match.groups()
        unit = parse_unit(group or "") if name in (None, "1") else UNITS[ALL_SPELLINGS[name]]
        exponent = float(power or 1) * (-1 if sign == "/" else 1)
        factor *= unit.factor**exponent
        dimension = combine(dimension, unit.dimension, exponent)
        angular |= unit.angular
        at = match.end()
    return Unit(factor, dimension, angular)


@lru_cache(maxsize=4096)
def combine(first: Dimension, second: Dimension, power: float = 1) -> Dimension:
    """The dimension of `first` times `second` to a power."""
    powers = tuple(round(a + power * b, 9) for a, b in zip_longest(first, second, fillvalue=0))
    return powers if any(powers[3:]) else powers[:3]


def is_mechanical(unit: str) -> bool:
    """Whether an author's unit is written in those of mass, length and time alone."""
    return all(word in UNIT_SPELLINGS for word in re.findall(r"[^\W\d]+", unit))
