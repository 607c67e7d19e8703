# Every target sets up what it needs in .venv. All it takes is Python 3.11 or later, and make.
PYTHON ?= python3
JOBS ?= 1
BIN := .venv/bin
READY := .venv/ready

.PHONY: paper test lint coverage campaign mutants benchmark work install clean

paper: $(READY)
	$(BIN)/verifier paper

test: $(READY)
	$(BIN)/pytest -q -n auto

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

coverage: $(READY)
	$(BIN)/coverage run --branch --source=verifier/kernel -m pytest -q tests/kernel
	$(BIN)/coverage report --show-missing --precision=2 --fail-under=100

campaign: $(READY)
	$(BIN)/python -m tests.campaign --jobs $(JOBS)

mutants: $(READY)
	$(BIN)/python -m tests.campaign.mutants --jobs $(JOBS)

benchmark: $(READY)
	$(BIN)/python -m benchmarks.run

work: $(READY)
	$(BIN)/python -m benchmarks.work

install: $(READY)

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@touch $@

clean:
	rm -rf .venv build dist .hypothesis .mypy_cache .pytest_cache .ruff_cache .import_linter_cache
