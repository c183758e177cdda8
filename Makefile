PYTHON ?= python3
SAGE ?= sage
TESTS ?= tests
JOBS ?= 2
COVERAGE ?=
BIN = $(CURDIR)/.venv/bin
READY = .venv/ready
export PATH := $(BIN):$(PATH)

.PHONY: demo test soak mutants lint doc worksheets oracle upstream install-check bench clean

$(READY): pyproject.toml
	test -x $(BIN)/python || $(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable '.[passagemath,dask,test,doc,lint]'
	touch $@

demo: $(READY)
	$(BIN)/trager-sage '(29x^2 + 18x - 3)/sqrt(x^6 + 4x^5 + 6x^4 - 12x^3 + 33x^2 - 16x)'
	$(BIN)/trager-sage --steps '(2x^2 - x)/sqrt(x^6 + 6(x - 1)^3)'

test: $(READY)
	$(BIN)/python -m pytest --quiet --numprocesses $(JOBS) $(COVERAGE)
	$(BIN)/python -m sage.doctest --environment sage.all -p 2 trager_sage doc/*.rst

soak: $(READY)
	$(BIN)/python tests/soak/soak.py 100000
	$(BIN)/python tests/soak/ranges.py 30000
	$(BIN)/python tests/soak/towers.py transcendental 20000
	$(BIN)/python tests/soak/towers.py mixed 20000

mutants: $(READY)
	$(BIN)/python tests/mutants.py 300
	$(BIN)/python tests/mutants.py 200 0 line

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

doc: $(READY)
	$(BIN)/python -m sphinx --quiet --fail-on-warning --builder html doc doc/_build

worksheets: $(READY)
	$(BIN)/jupytext --to notebook examples/*.md
	$(BIN)/jupyter-execute --inplace examples/*.ipynb

oracle: $(READY)
	$(BIN)/python tests/function_fields/sage_oracle.py 500

upstream:
	PATH='$(subst $(BIN):,,$(PATH))' SAGE='$(SAGE)' TESTS='$(TESTS)' JOBS='$(JOBS)' sh .ci/upstream

install-check: $(READY)
	sh .ci/install-check

bench: $(READY)
	$(BIN)/python benchmarks/integration.py
	$(BIN)/python benchmarks/curves.py
	$(BIN)/python benchmarks/class_numbers.py
	$(BIN)/python benchmarks/telescopers.py
	$(BIN)/python benchmarks/growth.py
	$(BIN)/python benchmarks/towers.py

clean:
	rm -rf .venv build dist doc/_build
