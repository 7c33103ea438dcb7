"""Builds SymPy's objects from a tree, one operation at a time. No text is ever parsed by SymPy."""

from collections.abc import Callable
from typing import Any

import sympy

from grader.reading.tree import DEGREE, PI, Node


def to_sympy(node: Node, other: Callable[[Node, list[Any]], Any]) -> Any:
    """`other` builds whatever is not arithmetic, from the node and its finished arguments."""
    args = [to_sympy(arg, other) for arg in node.args]
    match node.op:
        case "sum":
            return sympy.Add(*args)
        case "product":
            return sympy.Mul(*args)
        case "neg":
            return -args[0]
        case "inverse":
            return 1 / args[0]
        case "power":
            return args[0] ** args[1]
    return sympy.pi if node == PI else sympy.pi / 180 if node == DEGREE else other(node, args)
