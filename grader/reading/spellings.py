"""The ways in which people write one symbol."""

from functools import cache

from grader.reading.characters import DOT, DOUBLE_DOT
from grader.symbols import GREEK, rate_name, split_name

_OTHER_STEMS = {
    "omega": ("w",),
    "lambda": ("lamda", "lam", "lmbda", "lambda_"),
    "lamda": ("lambda", "λ", "lam"),
    "phi": ("varphi",),
    "varphi": ("phi", "φ"),
    "theta": ("vartheta",),
    "epsilon": ("eps", "varepsilon"),
    "ell": ("l",),
    "l": ("ell",),
    "perp": ("⊥",),
    "parallel": ("∥", "par"),
}
_AFTER = (
    ("",),
    ("dot", "_dot", "_{dot}", DOT, "_d", "_prime"),
    ("ddot", "_ddot", "_{ddot}", DOUBLE_DOT, DOT + DOT, "dotdot", "_dotdot", "_dot_dot", "_dd", "doubledot"),
)
_AROUND = (
    (),
    ("dot{}", "dot_{}", "d_{}", "d{}dt", "d{}_dt", "d{}"),
    ("ddot{}", "ddot_{}", "dd_{}", "d2{}dt2", "d2{}_dt2", "d2{}", "dd{}"),
)


def _stems(stem: str) -> list[str]:
    return [stem, *GREEK.get(stem, ""), *_OTHER_STEMS.get(stem, ())]


def _subscripts(subscript: str) -> list[str]:
    if "_" in subscript:
        return [subscript.replace("_", glue) for glue in ("_", "", ",")]
    return _stems(subscript)


@cache
def spellings(name: str) -> tuple[str, ...]:
    stem, subscript, order = split_name(name)
    plain = _subscripts(subscript) if subscript else []
    tails = [form.format(text) for text in plain for form in ("{}", "_{}", "_{{{}}}")] or [""]
    found = [name]
    for head in _stems(stem):
        for tail in tails:
            found += [head + tail + mark for mark in _AFTER[order]]
            found += [head + mark + tail for mark in _AFTER[order]]
            found += [form.format(head + tail) for form in _AROUND[order]]
        # SymPy typesets omega_1_dot with the subscript "1 dot".
        found += [f"{head}_{{{text}{_AFTER[order][0]}}}" for text in plain]
    return tuple(dict.fromkeys(found))


def terse_spellings(name: str) -> list[str]:
    """`phid` and `thetadd`, which could be products where the problem has a symbol d."""
    order = split_name(name).order
    return [text + "d" * order for text in spellings(rate_name(name, 0))] if order else []
