SHELL := bash -o pipefail
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
SOURCES := $(shell find src -name '*.py' -o -name '*.pxd' -o -name '*.h' -o -name '*.cpp')

.PHONY: demo build test lint test-checked test-install wheel bench study clean

demo: build
	$(BIN)/evermatch assign examples/choices.csv --right-capacity examples/projects.csv \
		--out build/result.csv --report build/result.html

test: build $(VENV)/.extra-test
	$(BIN)/pytest -n auto

lint: build $(VENV)/.extra-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy src tests/typing
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml \
		$(subst /,.,$(patsubst src/%.pyi,%,$(shell find src -name '*.pyi')))

# The engine tests again, on a build with container assertions and bounds checks.
define TEST_CHECKED
PYTHONPATH=$(CURDIR)/$(1) $(BIN)/python -c "import evermatch; assert '$(1)' in evermatch.__file__"
PYTHONPATH=$(CURDIR)/$(1) $(BIN)/pytest -n auto \
	tests/graph tests/runtime tests/algorithms tests/api tests/io tests/dense tests/cli
endef

test-checked: build $(VENV)/.extra-test
	EVERMATCH_CHECKED=1 $(BIN)/python setup.py -q build --build-lib build/checked/lib
	$(call TEST_CHECKED,build/checked/lib)

# Its wheel is a checked and portable one, so that CI compiles everything twice and not four times.
test-install: build $(VENV)/.extra-test
	EVERMATCH_CHECKED=1 EVERMATCH_PORTABLE=1 PYTHON=$(BIN)/python bash .ci/check-install build/wheel
	$(call TEST_CHECKED,build/wheel)

# From an sdist. auditwheel gives it the oldest manylinux tag that this machine's libraries allow.
wheel: $(VENV)/.extra-wheel
	rm -rf dist
	$(BIN)/python -m build --no-isolation | grep --line-buffered '^evermatch: \|^Successfully'
	PATH=$(abspath $(BIN)):$$PATH auditwheel repair --wheel-dir wheelhouse dist/*.whl

# BENCH=--publish writes the results into the docs. It may also name suites.
bench: build $(VENV)/.extra-bench
	$(BIN)/python -m benchmarks $(BENCH)

study: build $(VENV)/.extra-test
	$(BIN)/python -m benchmarks.study

# The package is installed in place, so only the modules that changed are compiled again.
build: $(VENV)/.built

$(VENV)/.built: $(VENV)/.installed $(SOURCES)
	$(BIN)/python setup.py -q build_ext --inplace
	$(BIN)/python -m compileall -q src
	touch $@

# pip would hide the progress, so the modules are compiled first. It finds them done.
$(VENV)/.installed: $(VENV)/.tools setup.py
	$(BIN)/python setup.py -q build_ext --inplace
	$(BIN)/pip install -q --no-build-isolation -e .
	touch $@

$(VENV)/.tools: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q "setuptools>=77" "Cython>=3.3,<4"
	touch $@

$(VENV)/.extra-%: $(VENV)/.tools
	$(BIN)/python -c "import tomllib; \
		print(*tomllib.load(open('pyproject.toml', 'rb'))['dependency-groups']['$*'], sep='\n')" > $@.txt
	$(BIN)/pip install -q -r $@.txt
	touch $@

clean:
	rm -rf build dist wheelhouse $(VENV)/.built
	find src -name '*.so' -delete
