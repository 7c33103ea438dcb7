PYTHON ?= python3
BIN := .venv/bin
INSTALLED := .venv/installed

.PHONY: demo test lint

$(INSTALLED): pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[pdf,web,dev]"
	touch $@

demo: $(INSTALLED)
	rm -rf build/demo
	$(BIN)/polhode demo build/demo

test: $(INSTALLED)
	$(BIN)/pytest -q -rs -n auto

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
