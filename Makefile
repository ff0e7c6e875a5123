# Each target sets up .venv by itself, with no more packages than it needs.

PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test test-lowest lint bench tables clean

run: .venv/.installed
	@$(BIN)/qmlrepl $(ARGS)

test: .venv/.installed-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 8 --dist worksteal -ra $(ARGS)

# The tests again, with each package at the lowest version that setup.cfg allows.
test-lowest: .venv-lowest/.installed
	.venv-lowest/bin/python -m pytest --numprocesses auto --maxprocesses 8 --dist worksteal -ra $(ARGS)

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy --strict qmlrepl

bench: .venv/.installed-bench
	$(BIN)/python -m benchmarks $(ARGS)

tables: .venv/.installed
	$(BIN)/python -m qmlrepl.syntax.table_generator

clean:
	rm -rf .venv .venv-lowest build dist qmlrepl.egg-info .mypy_cache .pytest_cache .ruff_cache

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' || \
	    { echo 'qmlrepl needs Python 3.11 or later. Name one: make PYTHON=python3.12' >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.installed: setup.cfg pyproject.toml | .venv/bin/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv-lowest/.installed: setup.cfg pyproject.toml tests/lowest_versions.py
	$(PYTHON) -m venv --clear .venv-lowest
	$(PYTHON) tests/lowest_versions.py > .venv-lowest/constraints.txt
	.venv-lowest/bin/python -m pip install --quiet --disable-pip-version-check \
	    --constraint .venv-lowest/constraints.txt --editable '.[test]'
	@touch $@

.venv/.installed-%: setup.cfg pyproject.toml | .venv/bin/pip
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@ .venv/.installed
