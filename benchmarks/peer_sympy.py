"""Judge the cases in a file with SymPy's `parse_expr` and `simplify`, and print a verdict for each."""

import json
import sys
from pathlib import Path

import sympy

for line in Path(sys.argv[1]).read_text().splitlines():
    case = json.loads(line)
    names = {name: sympy.Symbol(name, **{allowed: True}) for name, allowed in case["symbols"].items()}
    gap = sympy.parse_expr(case["answer"], names) - sympy.parse_expr(case["reference"], names)
    print(json.dumps({"verdict": "correct" if sympy.simplify(gap) == 0 else "incorrect"}))
