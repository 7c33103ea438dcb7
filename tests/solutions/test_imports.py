import pkgutil
import subprocess
import sys

import solutions

MODULES = [module.name for module in pkgutil.walk_packages(solutions.__path__, "solutions.")]


def loaded_by(modules):
    program = f"import sys, {', '.join(modules)}; print(*sys.modules)"
    return set(subprocess.check_output([sys.executable, "-c", program], text=True).split())


def test_importing_loads_neither_scipy_nor_our_other_packages():
    loaded = loaded_by(MODULES)
    assert "solutions.oracles.heavy_top" in loaded
    assert not loaded & {"scipy", "grader", "exercises", "templates"}


def test_the_oracles_use_no_derivation():
    loaded = loaded_by([name for name in MODULES if ".oracles" in name])
    assert {name for name in loaded if name in MODULES and ".oracles" not in name} == {
        "solutions.conventions"
    }
    assert "sympy" not in loaded
