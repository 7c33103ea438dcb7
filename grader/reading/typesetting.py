"""A tree as LaTeX. Only the problem's own names and digits get in, so it is safe in a page."""

from grader.reading.printing import binds_loosely, is_unit
from grader.reading.tree import DEGREE, PI, E, Node, contains, multiply
from grader.symbols import symbol_latex

_OPERATORS = {
    "sin",
    "cos",
    "tan",
    "cot",
    "sec",
    "csc",
    "sinh",
    "cosh",
    "tanh",
    "coth",
    "exp",
    "det",
    "min",
    "max",
}
_RENAMED = {"asin": r"\arcsin", "acos": r"\arccos", "atan": r"\arctan", "log": r"\ln", "dt": r"\frac{d}{dt}"}


def to_latex(node: Node, *, listed: bool = False) -> str:
    if listed:
        return r",\quad ".join(_latex(item) for item in node.args)
    return _latex(node)


def _latex(node: Node) -> str:
    args = node.args
    match node.op:
        case "number":
            mantissa, _, exponent = node.text.partition("e")
            return (
                rf"{mantissa.rstrip('.')}\times 10^{{{int(exponent)}}}" if exponent else mantissa.rstrip(".")
            )
        case "symbol":
            return symbol_latex(node.text)
        case "constant":
            return r"\pi" if node == PI else "i"
        case "unit":
            return rf"\mathrm{{{node.text.replace('_', '~')}}}"
        case "basis":
            return rf"\hat{{{node.text[0]}}}_{{{node.text[-1]}}}"
        case "sum":
            signs = ["" if at == 0 or arg.op in ("neg", "plusminus") else "+ " for at, arg in enumerate(args)]
            terms = [_brackets(arg) if arg.op == "sum" else _latex(arg) for arg in args]
            return " ".join(sign + term for sign, term in zip(signs, terms, strict=True))
        case "neg" | "plusminus":
            return {"": "-", "±": r"\pm ", "∓": r"\mp "}[node.text] + _factor(args[0])
        case "product" | "inverse":
            return _product(args if node.op == "product" else (node,))
        case "power":
            return _power(*args)
        case "call":
            return _call(node)
        case "list":
            return _array(node)
    return " = ".join(map(_latex, args))


def _brackets(*nodes: Node) -> str:
    return r"\left(" + r",\ ".join(map(_latex, nodes)) + r"\right)"


def _factor(node: Node) -> str:
    return _brackets(node) if binds_loosely(node) else _latex(node)


def _power(base: Node, exponent: Node) -> str:
    if base.op == "call" and base.text in _OPERATORS and exponent.op == "number":
        return rf"\{base.text}^{{{_latex(exponent)}}}{_brackets(*base.args)}"
    loose = (
        binds_loosely(base, as_base=True) or base.op == "call" or (base.op == "number" and "e" in base.text)
    )
    return f"{_brackets(base) if loose else _latex(base)}^{{{_latex(exponent)}}}"


def _call(node: Node) -> str:
    if node == E:
        return "e"
    if node.text in ("sqrt", "abs"):
        inner = _latex(node.args[0])
        return rf"\sqrt{{{inner}}}" if node.text == "sqrt" else rf"\left|{inner}\right|"
    if node.text == "transpose":
        inner = _latex(node.args[0]) if node.args[0].op == "list" else _brackets(*node.args)
        return rf"{inner}^{{\mathrm{{T}}}}"
    name = (
        f"\\{node.text}"
        if node.text in _OPERATORS
        else _RENAMED.get(node.text, rf"\operatorname{{{node.text}}}")
    )
    return name + _brackets(*node.args)


def _array(node: Node) -> str:
    if not all(row.op == "list" for row in node.args):
        return _brackets(*node.args)
    rows = r" \\ ".join(" & ".join(map(_latex, row.args)) for row in node.args)
    return rf"\begin{{pmatrix}} {rows} \end{{pmatrix}}"


def _product(factors: tuple[Node, ...]) -> str:
    """Each division becomes a fraction, which shows how far it was taken to reach."""
    text, above = "", list[Node]()
    for factor in factors:
        if factor.op != "inverse":
            above.append(factor)
        elif is_unit(factor.args[0]) and above:
            text += rf"{_row(above, bool(text))}/{_latex(factor.args[0])}\,"
            above = []
        elif any(contains(item, "list") for item in above):
            text += rf"{_row(above, bool(text))}\,\frac{{1}}{{{_latex(factor.args[0])}}}"
            above = []
        else:
            top = _latex(multiply(*above)) if above else "1"
            text += (r"\," if text else "") + rf"\frac{{{top}}}{{{_latex(factor.args[0])}}}"
            above = []
    return (text + _row(above, bool(text))).removesuffix(r"\,")


def _row(factors: list[Node], follows: bool) -> str:
    text = ""
    for factor in factors:
        shown = _factor(factor)
        if factor == DEGREE and text[-1:].isdigit():
            text += r"^{\circ}"
        elif text or follows:
            text += (r" \cdot " if shown[0].isdigit() else r"\," if is_unit(factor) else " ") + shown
        else:
            text = shown
    return text
