PYTHON ?= python3
VENV ?= .venv
BENCHMARK ?= transliterate
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: install demo test test-spark test-serving lint typecheck benchmark

install: $(VENV)/.installed

$(VENV)/.installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) --editable ".[chinese,english,korean,onnx,serve]"
	touch $@

# The tests also cover the heavy extras.
$(VENV)/.dev: $(VENV)/.installed
	$(INSTALL) --editable ".[dev,documents,parquet,spacy,tensorboard,transformers,web]"
	touch $@

demo: install
	$(BIN)/hanlex demo

test: $(VENV)/.dev
	$(BIN)/python -m pytest --numprocesses 2 --dist loadgroup

# It needs Java 17 or later.
test-spark: $(VENV)/.dev
	$(INSTALL) --editable ".[spark]"
	$(BIN)/python -m pytest tests/spark

# It builds a second environment, with no torch.
test-serving: $(VENV)/.dev
	$(PYTHON) -m venv $(VENV)/serving
	$(VENV)/serving/bin/python -m pip install --quiet --constraint constraints.txt --requirement serving-requirements.txt kiwipiepy
	$(VENV)/serving/bin/python -m pip install --quiet --no-deps --editable .
	HANLEX_SERVING_PYTHON=$(abspath $(VENV))/serving/bin/python $(BIN)/python -m pytest tests/without_torch

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

typecheck: $(VENV)/.dev
	$(BIN)/python tests/typecheck.py

benchmark: install
	$(INSTALL) --editable ".[benchmarks]"
	$(BIN)/python benchmarks/$(BENCHMARK).py $(ARGS)
