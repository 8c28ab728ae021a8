PYTHON ?= python3
BIN := .venv/bin
NATIVE := CMakeLists.txt relang/syntax/table_builder.py $(wildcard grammar/*.*) $(wildcard relang/kernel/src/*)

.PHONY: demo setup test lint

demo: setup
	$(BIN)/relang analyze examples/road_trip.rel

setup: .venv/installed

test: setup
	$(BIN)/pytest -n auto

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

# PyEDA's C code needs the flag under GCC 14 and later.
.venv/installed: pyproject.toml $(NATIVE) | $(BIN)/python
	CFLAGS="$$CFLAGS -Wno-error=incompatible-pointer-types" $(BIN)/pip install --quiet --editable ".[test,lint]"
	touch $@
