PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: install demo test lint typecheck benchmark

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable ".[dev,korean]"
	touch $@

demo: install
	$(BIN)/hanlex demo

test: install
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup

lint: install
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

typecheck: install
	$(BIN)/python tests/typecheck.py

benchmark: install
	$(INSTALL) --editable ".[benchmarks]"
	$(BIN)/python benchmarks/transliterate.py $(ARGS)
