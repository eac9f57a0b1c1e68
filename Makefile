PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: all generate build test test-slow lint bench bench-scale clean

all: generate
	@$(MAKE) --no-print-directory .venv/check
	@$(BIN)/python tests/official.py

# The generator runs from the checkout, so that generated/ need not exist.
generate: .venv/requirements
	@$(BIN)/python -m generator generate --compile
	@$(BIN)/python -m generator.emit.reference docs

# Compiles generated/ as it stands, if it has changed; a test then tells whether it is stale.
build: .venv/requirements
	$(BIN)/python -P generated/seaeos/_compile.py

test: build .venv/test
	$(PYTEST) -m "not slow"

test-slow: build .venv/test .venv/test-slow
	$(PYTEST) -m slow

lint: build .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

bench: build .venv/bench
	$(BIN)/python benchmarks/speed.py $(if $(ONLY),--only $(ONLY))

bench-scale: build .venv/bench
	$(BIN)/python benchmarks/scale.py

clean:
	rm -rf .venv build dist *.egg-info generated/*.egg-info generated/seaeos/_core.*.so

.venv/requirements: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -c "import tomllib; \
	  print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" > $@.txt
	$(PIP) -r $@.txt
	touch $@

# The package, editable, with the extra of this name.
.venv/check .venv/test .venv/test-slow .venv/lint .venv/bench: .venv/%: .venv/requirements | build
	$(PIP) -e ".[$*]"
	touch $@
