# `make demo` and `make test` set up all that they need, in .venv.

PYTHON ?= python3
VENV ?= .venv
BIN = $(VENV)/bin

.PHONY: demo test quick lint

demo: $(VENV)/installed
	mkdir -p demo
	$(BIN)/minicodec encode sample:cockatoo demo/cockatoo.bit --me mosa
	$(BIN)/minicodec decode demo/cockatoo.bit demo/cockatoo.y4m
	$(BIN)/minicodec inspect demo/cockatoo.bit --source sample:cockatoo --out demo/inside.html
	$(BIN)/minicodec rd --out demo

test: $(VENV)/installed-dev
	$(BIN)/python -m pytest -n auto

quick: $(VENV)/installed-dev
	$(BIN)/python -m pytest -n auto -m "not slow"

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e .
	touch $@

$(VENV)/installed-dev: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -e ".[dev]"
	touch $@ $(VENV)/installed
