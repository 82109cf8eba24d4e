# Every target sets up what it needs in $(VENV).
PYTHON ?= python3
VENV ?= .venv
# The folder with the paper's suite/ and results/.
DATA ?= $(or $(CLUSTSCORE_TEST_DATA),../shared/data)
PYTEST_ARGS ?=

BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet $(PIP_ARGS)

.PHONY: demo test test-oldest peers lint docs catalogue bench paper sanitize packages

demo: $(VENV)/has-package
	$(BIN)/clustscore compare examples/iris.csv -r species -p kmeans
	@echo
	$(BIN)/clustscore compare examples/iris.csv -r species --noise -1 --index nca --index ari --index ami
	@echo
	$(BIN)/clustscore study 'examples/runs/{dataset}.csv' -r class -p '{method}_{seed}' --index nca

test: $(VENV)/has-test
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal $(PYTEST_ARGS)

# With the oldest versions that pyproject.toml allows.
test-oldest:
	mkdir -p build
	$(PYTHON) tools/oldest.py > build/oldest.txt
	$(MAKE) test VENV=.venv-oldest PIP_ARGS="-c build/oldest.txt"

# Against each field's own tools.
peers: $(VENV)/has-peers
	$(BIN)/pytest -q -m peers tests/peers

lint: $(VENV)/has-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/has-docs
	$(BIN)/zensical build --strict --clean

catalogue: $(VENV)/has-package
	$(BIN)/python -m tools.catalogue

bench: $(VENV)/has-peers
	$(BIN)/python -m benchmarks.speed

paper: $(VENV)/has-extras
	$(BIN)/python examples/paper/section3.py
	$(BIN)/python examples/paper/section4.py "$(DATA)"

sanitize: $(VENV)/has-test
	tools/sanitize.sh $(BIN)/python

packages: $(VENV)/has-package
	tools/packages.sh $(BIN)/python

$(VENV)/has-package: pyproject.toml $(wildcard native/*)
	$(PYTHON) -m venv $(VENV)
	$(INSTALL) "pip>=25.1"
	$(INSTALL) --editable .
	touch $@

$(VENV)/has-extras: $(VENV)/has-package
	$(INSTALL) --editable ".[all]"
	touch $@

# One dependency group of pyproject.toml.
$(VENV)/has-%: $(VENV)/has-extras
	$(INSTALL) --group $*
	touch $@
