# Each target sets up what it needs, in .venv, at the versions in constraints.txt.
PYTHON ?= python3
BIN := .venv/bin
DEMO := $(BIN)/gascap
DEMO_DB := --db sqlite:///build/demo/gascap.db
BENCH ?=
SOAK ?=
# Or each process that a test starts would compile gascap again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint bench soak clean

demo: .venv/.run
	@rm -rf build/demo && mkdir -p build/demo
	$(DEMO) price eustream lanzhot entry month 2019-04-01 --explain
	$(DEMO) auction run fixtures/auctions/clock-small-steps.json $(DEMO_DB)
	$(DEMO) settle fixtures/scenarios/net4gas-2019/given --month 2019-04..2019-05 $(DEMO_DB)
	$(DEMO) explain --month 2019-05 --charge interruption $(DEMO_DB)
	$(DEMO) replay $(DEMO_DB)

test: .venv/.test .venv/.generator
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/python .ci/misspellings.py

bench: .venv/.bench
	$(BIN)/python -m bench.run $(BENCH)

soak: .venv/.test
	GASCAP_FUZZ_ALL=1 $(BIN)/pytest -q tests/settlement/api/test_fuzzing.py
	$(BIN)/python -m tests.simulation $(SOAK)

clean:
	rm -rf .venv build *.egg-info

.venv/.run: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "gascap needs Python 3.11 or later: set PYTHON")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e .
	@touch $@

.venv/.generator: docs/walk-requirements.txt | .venv/.run
	$(PYTHON) -m venv .venv/generator
	.venv/generator/bin/pip install --quiet -r $<
	@touch $@

.venv/.test .venv/.lint .venv/.bench: .venv/.%: .venv/.run
	$(BIN)/pip install --quiet -c constraints.txt -e '.[$*]'
	@touch $@
