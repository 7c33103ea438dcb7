"""One unit at the end of a list or a sum serves all of it, as in `2, 11, 11 kg m^2`."""

import math

from grader.reading.tree import Node, contains, multiply, walk
from grader.units import PURE, UNITS


def share_trailing_unit(node: Node) -> Node:
    if node.op not in ("list", "sum") or not (found := _detach(node)):
        return node
    rest, unit = found
    is_angle = all(UNITS[part.text].dimension == PURE for part in walk(unit) if part.op == "unit")
    if is_angle and not (node.op == "list" and all(_looks_like_degrees(item) for item in rest.args[:-1])):
        return node  # in (π/6, π/3, 45°) only the last is in degrees
    return multiply(rest, unit)


def _looks_like_degrees(node: Node) -> bool:
    node = node.args[0] if node.op == "neg" else node
    return node.op == "number" and (float(node.text).is_integer() or float(node.text) > math.tau)


def _is_unit(node: Node) -> bool:
    if node.op in ("inverse", "power"):
        return _is_unit(node.args[0])
    return node.op == "unit" or (node.op == "product" and all(_is_unit(arg) for arg in node.args))


def _detach(node: Node) -> tuple[Node, Node] | None:
    """`node` without the unit at its very end, and that unit, if it has no other."""
    if node.op == "product":
        cut = next((at for at, factor in enumerate(node.args) if contains(factor, "unit")), 0)
        if cut and all(_is_unit(factor) for factor in node.args[cut:]):
            return multiply(*node.args[:cut]), multiply(*node.args[cut:])
    elif node.op in ("list", "sum", "neg") and not any(contains(arg, "unit") for arg in node.args[:-1]):
        found = _detach(node.args[-1])
        return found and (node._replace(args=(*node.args[:-1], found[0])), found[1])
    return None
