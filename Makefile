PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo plugin test test-newer-qgis system-packages lint benchmark mutations

demo: .venv/installed
	$(BIN)/resagis demo

plugin: .venv/installed
	$(BIN)/resagis qgis-plugin --zip dist/resagis-qgis.zip

test:
	$(MAKE) --no-print-directory --jobs 2 lint system-packages
	$(BIN)/pytest -n 2 --dist worksteal

test-newer-qgis:
	tools/test-newer-qgis.sh

system-packages:
	tools/install-system-packages.sh

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks

mutations: .venv/installed-dev
	$(BIN)/python -m tools.mutations $(ARGS)

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

.venv/installed-dev: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable ".[dev]"
	touch $@ .venv/installed
