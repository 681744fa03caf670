PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
CORE := $(wildcard src/naadsm/_core/*.pyx src/naadsm/_core/*.pxd src/naadsm/_core/*.hpp)
BUILT := $(VENV)/.built
LINTERS := $(VENV)/.linters
SANITIZED := build/sanitize/site

.PHONY: demo environment test lint sanitize bench reference packages clean

demo: $(BUILT)
	test -e demo/scenario.toml || $(BIN)/naadsm init demo
	$(BIN)/naadsm run demo/scenario.toml --iterations 1000 --seed 1 --out demo/results --overwrite
	$(BIN)/naadsm report demo/results

environment: $(LINTERS)

test: $(BUILT)
	$(BIN)/python -m pytest

lint: $(LINTERS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(BIN):$$PATH" cython-lint $(filter-out %.hpp,$(CORE))
	$(BIN)/mypy
	$(BIN)/lint-imports

# Python itself is not instrumented, so the sanitizer's runtime is preloaded, and its leak check would blame Python.
sanitize: $(BUILT)
	NAADSM_SANITIZE=1 $(BIN)/pip install --quiet --no-deps --upgrade --target $(SANITIZED) .
	PYTHONPATH=$(abspath $(SANITIZED)) ASAN_OPTIONS=detect_leaks=0 \
		LD_PRELOAD="$$($(CXX) -print-file-name=libasan.so) $$($(CXX) -print-file-name=libstdc++.so)" \
		$(BIN)/python -m pytest --capture=sys

bench: $(BUILT)
	$(BIN)/python -m bench

reference: $(BUILT)
	$(BIN)/python -m tools.reference

packages:
	PYTHON=$(PYTHON) bash tools/test_packages.sh

clean:
	rm -rf $(VENV) build dist src/*.egg-info src/naadsm/_core/*.so

$(BUILT): pyproject.toml setup.py $(CORE)
	test -x $(BIN)/python || $(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet --editable ".[test]"
	touch $@

$(LINTERS): tools/linters.txt | $(BUILT)
	$(BIN)/pip install --quiet --requirement tools/linters.txt
	touch $@
