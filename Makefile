PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest -q -n auto --maxprocesses 4 --dist worksteal

.PHONY: all generate build test test-slow test-mutants lint docs editions wheel bench bench-scale bench-wheel clean

all: generate
	@$(MAKE) --no-print-directory .venv/check
	@$(BIN)/python tests/official.py

# The generator runs from the checkout, so that generated/ need not exist.
generate: .venv/requirements
	@$(BIN)/python -m generator generate --compile
	@$(BIN)/python -m generator.emit.reference docs

# Compiles generated/ as it stands, if it has changed; a test then tells whether it is stale.
build: .venv/requirements
	$(BIN)/python -P generated/seaeos/_runtime/compiling/compiler.py

test: build .venv/test
	$(PYTEST) -m "not slow"

test-slow: build .venv/test .venv/test-slow
	$(PYTEST) -m "slow$(if $(WITHOUT), and not $(WITHOUT))"

test-mutants: build .venv/test
	$(BIN)/python tests/mutation $(if $(SEED),--seed $(SEED))

lint: build .venv/lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

docs: .venv/docs
	$(BIN)/sphinx-build --quiet --fresh-env --fail-on-warning --doctree-dir build/doctrees docs build/site

EDITIONS := gsw-c gsw-fortran matlab r
editions: .venv/requirements
	mkdir -p dist/editions
	set -e; for edition in $(EDITIONS); do \
	  $(BIN)/python -m generator generate --target $$edition --out build/editions; \
	  tar -czf dist/editions/seaeos-$$edition.tar.gz -C build/editions $$edition -C $(CURDIR) LICENSE; \
	done

bench: build .venv/bench
	$(BIN)/python benchmarks/speed.py $(if $(ONLY),--only $(ONLY))

bench-scale: build .venv/bench
	$(BIN)/python benchmarks/scale.py

bench-wheel: wheel .venv/bench
	$(BIN)/python benchmarks/of_wheel.py dist/*manylinux*.whl

# The compiler is this machine's; zig links against the C library of 2012.
MACHINE := $(shell uname -m)
ZIG = $(shell $(BIN)/python -c 'import ziglang; print(ziglang.__path__[0])')/zig
wheel: .venv/wheel
	rm -rf build/wheel dist/seaeos-*
	$(BIN)/python -m build --sdist --outdir dist
	SEAEOS_BACKEND=c \
	  SEAEOS_LINKER="'$(ZIG)' cc -target $(MACHINE)-linux-gnu.2.17" \
	  $(BIN)/python -m pip wheel --no-deps --no-cache-dir --wheel-dir build/wheel dist/seaeos-*.tar.gz
	PATH="$(abspath $(BIN)):$$PATH" auditwheel repair --plat manylinux_2_17_$(MACHINE) \
	  --only-plat --wheel-dir dist build/wheel/*.whl

clean:
	rm -rf .venv build dist *.egg-info generated/*.egg-info generated/seaeos/_core.*

# The manual needs no build of the package.
.venv/docs: .venv/requirements
	$(BIN)/python -c "import tomllib; \
	  print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['optional-dependencies']['docs'], sep='\n')" > $@.txt
	$(PIP) -r $@.txt
	touch $@

.venv/requirements: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -c "import tomllib; \
	  print(*tomllib.load(open('pyproject.toml', 'rb'))['project']['dependencies'], sep='\n')" > $@.txt
	$(PIP) -r $@.txt
	touch $@

# The package, editable, with the extra of this name.
.venv/check .venv/test .venv/test-slow .venv/lint .venv/bench .venv/wheel: .venv/%: .venv/requirements | build
	$(PIP) -e ".[$*]"
	touch $@
