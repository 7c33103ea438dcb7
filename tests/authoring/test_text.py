import pytest
import sympy as sp

from grader.authoring.typesetting import number_text
from grader.symbols import symbol_latex


@pytest.fixture
def shown(make):
    def show(text, notation="goldstein"):
        def trial(x):
            mass = x.given("mass", symbol="M", unit="g", fixed=250)
            spin = x.given("spin", symbol="omega_3", unit="rpm", fixed=-600)
            x.given("tilt", symbol="theta", unit="deg", fixed=30)
            x.given("r", unit="m", fixed=[1, -2.5])
            x.let(heavy=x.coefficient("k", fixed=3) * mass, noise=sp.cos(3 * x.angles[1]))
            x.quantity("twice", text, 2 * spin, unit="Hz")

        return make(trial).variant(0, notation=notation).parts[0].prompt

    return show


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("<< spin >>", r"$\omega_{3}$"),
        ("$m = << mass | value >>$", r"$m = 250\,\mathrm{g}$"),
        ("<< spin | equals('rad/s') >>", r"$\omega_{3} = -62.83\,\mathrm{rad/s}$"),
        ("<< tilt | equals >>", r"$\theta = 30^{\circ}$"),
        ("<< twice | value >>", r"$-20\,\mathrm{Hz}$"),
        ("<< (mass * r[0]) | value >>", r"$0.25\,\mathrm{kg\,m}$"),
        ("<< (r[1] * sin(tilt)) | substituted >>", r"$\left(-2.5\right) \times \sin 30^{\circ}$"),
        ("<< r | number >>", r"$\left(1,\ -2.5\right)$"),
        ("So $$<< r | number >>$$ it is.", "So\n\n$$\\begin{pmatrix} 1 \\\\ -2.5 \\end{pmatrix}$$\n\nit is."),
        ("<< heavy >>", "$3 M$"),
        (
            "<< mass * Matrix([[8, -3], [0, 6]]) / 12 >>",
            r"$\frac{M}{12} \begin{pmatrix} 8 & -3 \\ 0 & 6 \end{pmatrix}$",
        ),
        ("<< noise | value >>", "$0$"),
        (r"$\pi<< mass >>$ and $<< tilt >>x$", r"$\pi M$ and $\theta x$"),
        ("It turns << (spin > 0) | either('on', 'back') >>.", "It turns back."),
        (r"It costs \$5 or << mass | number >>.", r"It costs \$5 or $250$."),
    ],
)
def test_fields(shown, text, expected):
    assert shown(text) == expected


@pytest.mark.parametrize(
    ("notation", "expected"),
    [
        ("goldstein", r"$\dot\phi I_3 I_{12} \theta$, ψ and I₁"),
        ("taylor", r"$\dot\phi \lambda_3 I_{12} \theta$, ψ and λ₁"),
        ("alpha-beta-gamma", r"$\dot\alpha I_3 I_{12} \beta$, γ and I₁"),
    ],
)
def test_letters_follow_the_notation(shown, notation, expected):
    assert shown(r"$\dot\phi I_3 I_{12} << tilt >>$, ψ and I₁", notation) == expected


@pytest.mark.parametrize(
    ("name", "latex"),
    [
        ("omega_1_dot", r"\dot{\omega}_{1}"),
        ("theta_ddot", r"\ddot{\theta}"),
        ("omega_perp", r"\omega_{\perp}"),
        ("I_cm", r"I_{\mathrm{cm}}"),
        ("I_xy", "I_{xy}"),
        ("lambda", r"\lambda"),
    ],
)
def test_symbols(name, latex):
    assert symbol_latex(name) == latex


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0.1 + 0.2, "0.3"), (12345, "12345"), (2 / 3, "0.6667"), (12345.678, "12350"), (9.99996123, "10.00"),
        (8.01e37, "8.01e37"), (-7.292115e-5, "-7.292e-5"), (0.00125, "0.00125"), (-0.0, "0"), (1200, "1200"),
    ],
)  # fmt: skip
def test_numbers(number, text):
    assert number_text(number) == text
