import re
from xml.etree.ElementTree import fromstring

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from grader.handouts import markup
from grader.handouts.markup import inline_html, markdown_html, math_html
from grader.handouts.mathml import to_mathml

NUMBERS = st.from_regex(r"[0-9]{1,4}(\.[0-9]{1,3})?", fullmatch=True)
SHAPES = re.findall(
    r"\S+",
    r"""
    # -# x_# x^# x^{#} x_{#} x^{-#} \frac{#}{#} \frac# \frac#{x} \sqrt[#]{#} \sqrt# \mathbf{#} \mathbf#
    \boldsymbol{#} \text{#} \mathrm{#} #\times10^{#} #\,\mathrm{kg} #^\circ #{,}# .# #. #em \hspace{#em}
    \begin{pmatrix}#&-#\\#&#\end{pmatrix} \left(#\right) \sin \sin# \dot{#} = , \{#\} 73190000 \mathbb{#}
""",
)


@settings(max_examples=400)
@given(st.lists(st.sampled_from(SHAPES), max_size=4), st.sampled_from(["", " "]), st.data())
def test_numbers_put_back_give_what_a_fresh_conversion_gives(shapes, between, data):
    first, *rest = between.join(shapes).split("#")
    latex = first + "".join(data.draw(NUMBERS) + piece for piece in rest)
    assert math_html(latex) == to_mathml(latex, block=False)


def test_a_class_shares_one_conversion(monkeypatch):
    calls = []
    monkeypatch.setattr(markup, "_mathml", lambda *arguments: calls.append(1) or to_mathml(*arguments))
    pages = {markdown_html(rf"So $q_3 = \frac{{{n}}}{{{n / 8}}} \times 10^{{-3}}$.") for n in range(50)}
    assert (len(pages), len(calls)) == (50, 1)


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        r"$\text{<script>alert(1)</script>}$",
        r"$\href{javascript:alert(1)}{x} \style{color:red}{x} \class{box}{x}$",
        r'$\color{" onclick="alert(1)}{x}$',
        r"$\frac{<script>$",
        '![a](http://example.com/a.png) [a](http://example.com "$x$") <http://example.com>',
        "~~~$x$\n<b>\n~~~",
        "\ue0007\ue001 &#xe000;7&#xe001; $a < b \\& c$",
    ],
)
def test_text_stays_text(text):
    nodes = list(fromstring(f"<main>{markdown_html(text)}</main>").iter())
    assert {node.tag for node in nodes if not node.tag.startswith("m")} <= {"p", "pre", "code"}
    assert not {name for node in nodes for name in node.attrib} & {"href", "src", "style", "class", "onclick"}


@pytest.mark.parametrize(
    ("latex", "shown"),
    [
        (r"\boldsymbol{\omega}", "𝝎"),
        (r"\mathbf L \boldsymbol{\Omega} \mathbf{12}", "𝐋𝜴𝟏𝟐"),
        (r"\mathcal L", "ℒ"),
        (r"30^\circ", "30°"),
        (r"\begin{aligned} a &= b \\ &= c \end{aligned}", "a=b=c"),
    ],
)
def test_what_a_browser_shows(latex, shown):
    assert "".join(fromstring(math_html(latex)).itertext()) == shown


def test_a_function_is_spaced_from_its_neighbours_but_not_from_a_bracket():
    tags = [node.tag for node in fromstring(math_html(r"a \sin^2 b = \cos(c)"))[0]]
    assert tags == ["mi", "mspace", "msup", "mspace", "mi", "mo", "mi", "mo", "mi", "mo"]


@pytest.mark.parametrize("latex", [r"\mathrm{m}", r"\mathrm m", r"\mathrm{m^2}", r"\Omega"])
def test_units_and_greek_capitals_are_upright(latex):
    assert fromstring(math_html(latex)).find(".//mi").attrib == {"mathvariant": "normal"}


def test_a_sign_is_told_from_a_subtraction():
    minuses = [node for node in fromstring(math_html(r"(1,\ -2) - 3 = -4")).iter() if node.text == "−"]
    assert [node.get("form") for node in minuses] == ["prefix", None, "prefix"]


def test_only_tall_brackets_are_drawn():
    assert "fenced round" in math_html(r"\begin{pmatrix} 1 \\ 2 \end{pmatrix}")
    assert "fenced" not in math_html(r"\left( a + b \right)")


@pytest.mark.parametrize("latex", [r"\nosuchcommand x", r"\left( x", r"x^"])
def test_bad_latex_is_marked(latex):
    assert "<merror>" in math_html(latex)


def test_dollars_in_code_or_escaped_are_not_formulas():
    assert inline_html(r"`$x$` costs \$5 or \$6") == "<code>$x$</code> costs $5 or $6"


def test_markdown_does_not_reach_into_a_formula():
    html = markdown_html("*a* $b*c*d$\n\n$$e\n- f$$")
    assert (html.count("<em>"), html.count("<li>"), html.count('display="block"')) == (1, 0, 1)


def test_a_stop_stays_on_the_line_of_its_formula():
    html = markdown_html("Take $x$, then $y$ alone.")
    assert re.findall(r'<span class="unbroken"><math.*?<mi>(\w)</mi>.*?</math>(.*?)</span>', html) == [
        ("x", ",")
    ]
