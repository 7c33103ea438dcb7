PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

PEERS := build/peers
PYODIDE := build/npm/installed
# From a student's text to their grade. The bank, the physics, the sandbox and the servers take longer.
QUICK := $(addprefix tests/,working judging submissions course grading reports gradebooks) \
  $(addprefix tests/test_,checking.py decoding.py tables.py units.py)

# Without bytecode, each of the many commands that the tests run would compile the package again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test quick lint verify bench

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[lti,pdf,web,dev]"
	touch $@

demo: $(INSTALLED)
	rm -rf build/demo
	$(BIN)/polhode demo build/demo

# The class page's tests serve it on loopback. Without npm they are skipped.
$(PYODIDE): grader/handouts/posted.py | $(INSTALLED)
	if command -v npm >/dev/null; then \
	  npm install --silent --no-audit --no-fund --no-package-lock --ignore-scripts --prefix $(@D) \
	    pyodide@$$($(BIN)/python -c "from grader.handouts.posted import PYODIDE_VERSION as v; print(v)") && touch $@; \
	fi

# One worker more than there are cores, since some tests wait for a browser or a server.
test: $(INSTALLED) $(PYODIDE)
	$(BIN)/pytest -q -rs --dist worksteal \
	  -n $$($(BIN)/python -c "from grader.parallel import cores; print(cores() + 1)")

quick: $(INSTALLED)
	$(BIN)/pytest -q -n auto --dist worksteal -m "not slow" $(QUICK)

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

verify: $(INSTALLED)
	$(BIN)/polhode verify

$(PEERS)/installed:
	$(PYTHON) -m venv $(PEERS)
	$(PEERS)/bin/python -m pip install --quiet ipykernel nbgrader sympy
	touch $@

bench: $(INSTALLED) $(PEERS)/installed
	$(BIN)/python benchmarks/run.py $(PEERS)/bin $(SECTIONS)
	$(if $(SECTIONS),,$(BIN)/python benchmarks/web_load.py)
