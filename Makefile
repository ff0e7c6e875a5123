# Each target sets up .venv by itself, with no more packages than it needs.

PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench tables clean

run: .venv/.installed
	@$(BIN)/qmlrepl $(ARGS)

test: .venv/.installed-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist worksteal -ra $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict qmlrepl

bench: .venv/.installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

tables: .venv/.installed
	$(BIN)/python -m qmlrepl.syntax.table_generator

clean:
	rm -rf .venv build dist qmlrepl.egg-info .mypy_cache .pytest_cache .ruff_cache

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
	    { echo 'qmlrepl needs Python 3.11 or later. Name one: make PYTHON=python3.12' >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.installed: setup.cfg pyproject.toml | .venv/bin/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/.installed-%: setup.cfg pyproject.toml | .venv/bin/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ .venv/.installed
