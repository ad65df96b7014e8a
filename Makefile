PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
DEMO := build/demo
FOLDERS := checker runtime instances formulations exact approx hardness analysis solvers bench interface
export DENO_NO_UPDATE_CHECK := 1
# Byte code is written for what gets imported, which is far less than pip would compile.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test pytest test-all test-mutations coverage test-oldest test-packages docs lint format setup schemas clean FORCE

demo: setup
	$(BIN)/seqopt check lcs instances/examples/dna-pair.fasta
	mkdir -p $(DEMO)
	$(BIN)/seqopt solve lcs instances/examples/dna-pair.fasta \
		--save-instance $(DEMO)/instance.json --certificate $(DEMO)/certificate.jsonl
	$(BIN)/seqopt checker -o $(DEMO)/check.pyz
	$(PYTHON) -I -S $(DEMO)/check.pyz $(DEMO)/instance.json $(DEMO)/certificate.jsonl

test: setup
	$(MAKE) -j 2 pytest lint docs

# Each worker starts on its own half, so the two seldom compile the same kernel at once.
pytest: setup
	$(BIN)/pytest -n 2 --dist worksteal

# Three times as many seeds, every notebook, and the tests that are marked as slow.
test-all:
	SEQOPT_THOROUGH=1 $(MAKE) test

# The checker of certificates against 100,000 mutations, with a count of each kind.
test-mutations: setup
	SEQOPT_MUTATIONS=100000 $(BIN)/pytest -q -s tests/checker/test_mutations.py

# Lines and branches that the tests reach, in the kernels and the workers too. The test of the
# declared parts is left out, since it watches the kernels in a way of its own.
coverage: setup
	$(BIN)/coverage erase
	PYTHONPATH=$(CURDIR)/tests/measuring $(BIN)/coverage run -m pytest -n 2 --dist worksteal \
		-p kernels_in_python --ignore tests/solvers/test_declared_parts.py
	$(BIN)/coverage combine --quiet
	$(BIN)/coverage report

# The tests on the lowest version of each dependency, in an environment of their own.
test-oldest:
	$(PYTHON) -m venv .venv-oldest
	sed -n '/^dependencies/,/^]/s/^ *"\([a-z0-9.-]*\)[^>]*>=\([^,;"]*\).*/\1==\2/p' pyproject.toml \
		> .venv-oldest/oldest.txt
	.venv-oldest/bin/pip install --quiet --no-compile '.[test]' --constraint .venv-oldest/oldest.txt
	.venv-oldest/bin/pytest -n 2 --dist worksteal

test-packages:
	PYTHON=$(PYTHON) .ci/packages

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy -p seqopt
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/deno fmt --check interface/explorer
	$(BIN)/deno lint interface/explorer
	$(BIN)/deno check interface/explorer

format: setup
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .
	$(BIN)/deno fmt interface/explorer

# The manual as a site: open site/index.html.
docs: setup
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build

schemas: setup
	$(BIN)/seqopt schema instance > docs/schemas/instance.schema.json
	$(BIN)/seqopt schema result > docs/schemas/result.schema.json

setup: $(VENV)/installed

# mypy and editors need the strict editable mode, whose tree of links must follow the file list.
$(VENV)/installed: pyproject.toml $(VENV)/files
	$(BIN)/python -m pip install --quiet --no-compile --editable '.[dev]' \
		--config-settings editable_mode=strict
	@touch $@

$(VENV)/files: FORCE | $(BIN)/python
	@find $(FOLDERS) -type f -not -path '*/__pycache__/*' | sort > $@.new
	@if cmp -s $@.new $@ && ls -d build/__editable__* > /dev/null 2>&1; \
	then rm $@.new; else mv $@.new $@; fi

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

clean:
	rm -rf .venv .venv-oldest site build dist *.egg-info .mypy_cache .pytest_cache .ruff_cache .hypothesis \
		.coverage
