"""The textbooks' notations. An exercise is written in Goldstein's letters, and translated."""

import re
from dataclasses import dataclass
from typing import Literal, TypeAlias

from grader.errors import PolhodeError
from grader.symbols import split_name

Convention: TypeAlias = Literal["zxz", "zyz"]

ANGLES = ("phi", "theta", "psi")
MOMENTS = ("I_1", "I_2", "I_3")
# The stroked ϕ is the one that LaTeX prints for \phi.
_GREEK = {"phi": "ϕ", "theta": "θ", "psi": "ψ", "alpha": "α", "beta": "β", "gamma": "γ"}
_ANGLE = re.compile(r"\\(?:var)?(phi|theta|psi)(?![a-zA-Z])")
_MOMENT_IN_LATEX = re.compile(r"(?<![a-zA-Z])I(?=_(?:[123]|\{[123]\}))")
_MOMENT_IN_PROSE = re.compile(r"(?<![a-zA-Z])I(?=[₁₂₃](?![₁₂₃])|_[123](?!\d))")


@dataclass(frozen=True, slots=True)
class Notation:
    """A course's letters and Euler convention, with the sentences that state its conventions."""

    name: str
    convention: Convention
    angles: tuple[str, str, str] = ANGLES
    moment: Literal["I", "lambda"] = "I"

    positive_sense = "A positive turn or spin is anticlockwise, seen from the tip of its axis."
    products_of_inertia = r"Products of inertia carry the minus sign: $I_{xy} = -\sum_i m_i\,x_i\,y_i$."
    matrix_direction = (
        "The matrix $A$ goes from space to body: it turns a vector's space components into its body "
        "components, so its rows are the body axes."
    )

    @property
    def other_convention(self) -> Convention:
        return "zyz" if self.convention == "zxz" else "zxz"

    @property
    def second_axis(self) -> str:
        return self.convention[1]

    @property
    def order_of_turns(self) -> str:
        first, second, third = self.angles
        return (
            f"The Euler angles follow the $z$-${self.second_axis}$-$z$ convention: starting on the space "
            rf"axes, the body turns by $\{first}$ about $z$, then by $\{second}$ about its new "
            rf"${self.second_axis}$ axis (the line of nodes), and last by $\{third}$ about its new $z$ axis, "
            r"which is $\mathbf{e}_3$."
        )

    def symbol_name(self, name: str) -> str:
        """This notation's name for a symbol: `theta_0` may become `beta_0`, and `I_3` `lambda_3`."""
        if name in MOMENTS:
            return self.moment + name[1:]
        return "_".join(self._angle(word) if word in ANGLES else word for word in name.split("_"))

    def place_in_list(self, name: str) -> tuple[int, int, str, str]:
        """A sort key for symbols: rates come last, and Euler angles in the order of their turns."""
        stem, _, order = split_name(name)
        return order, self.angles.index(stem) if stem in self.angles else -1, name.lower(), name

    def latex(self, text: str) -> str:
        """LaTeX in this notation's letters."""
        text = _ANGLE.sub(lambda found: "\\" + self._angle(found[1]), text)
        return text if self.moment == "I" else _MOMENT_IN_LATEX.sub(r"\\lambda", text)

    def plain(self, text: str) -> str:
        """Plain text, with φ, θ, ψ and I₁, I₂, I₃ in this notation's letters."""
        text = text.replace("φ", _GREEK["phi"])
        text = text.translate({ord(_GREEK[angle]): _GREEK[self._angle(angle)] for angle in ANGLES})
        return text if self.moment == "I" else _MOMENT_IN_PROSE.sub("λ", text)

    def _angle(self, name: str) -> str:
        return self.angles[ANGLES.index(name)]


_NOTATIONS = (
    Notation("goldstein", "zxz"),
    Notation("taylor", "zyz", moment="lambda"),
    Notation("alpha-beta-gamma", "zyz", angles=("alpha", "beta", "gamma")),
)
NOTATION_NAMES = tuple(notation.name for notation in _NOTATIONS)


def find_notation(name: str) -> Notation:
    if name not in NOTATION_NAMES:
        raise PolhodeError(f"There is no notation {name!r}.", mend=f"Use {', '.join(NOTATION_NAMES)}.")
    return _NOTATIONS[NOTATION_NAMES.index(name)]
