PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready
UV := build/tools/bin/uv

.PHONY: demo test sweep lint benchmark assess soak pictures vcan windows lowest catalogues

demo: $(READY)  ## Run the bundled scenarios against the virtual unit
	@$(BIN)/k2002-bench run

test: $(READY)  ## Run the tests
	@$(BIN)/python -m compileall -q bench field_sim
	$(BIN)/pytest -q -n 6 --dist worksteal

sweep: $(READY)  ## Try every defect and every safe way to differ against the whole suite
	$(BIN)/pytest -q -n auto --dist worksteal tests/sweeps

lint: $(READY)  ## Check style, types and the direction of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: $(READY)  ## Measure speed, timing and memory (Linux); STATION=DIR times its suite
	$(BIN)/python -m benchmarks $(if $(STATION),"$(STATION)")

assess: $(READY)  ## Measure the generated suite with mutants of the virtual unit (Linux); ARGS=--help
	$(BIN)/python -m benchmarks.assess $(ARGS)

soak: $(READY)  ## Play trains and faults over loopback for MINUTES, 10 by default (Linux)
	$(BIN)/python -m benchmarks.soak $(MINUTES)

vcan: $(READY)  ## Try the cassettes on real SocketCAN, under qemu (optional; Debian)
	.ci/vcan

catalogues: $(READY)  ## Add new texts to the translations, and drop those that have gone
	$(BIN)/python -m tests.support.catalogues

windows: $(UV)  ## Install, run and test on Windows Python, under Wine (optional); ARGS for pytest
	.ci/windows $(ARGS)

lowest: $(UV)  ## Run the tests on the lowest declared versions (optional); ARGS for pytest
	PYTHON=$(PYTHON) .ci/lowest $(ARGS)

pictures: $(READY)  ## Make the manual's pictures, and the example's workbook, again
	$(BIN)/python docs/pictures/make_console.py
	$(BIN)/python -m docs.pictures.make_report
	$(BIN)/python -m docs.example.make_workbook
	$(BIN)/python -m docs.pictures.make_example

$(UV):
	$(PYTHON) -m venv build/tools
	build/tools/bin/python -m pip install --quiet uv

$(READY): pyproject.toml
	@echo "Setting up .venv; this takes a minute the first time." >&2
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=...")'
	@$(PYTHON) -m venv .venv
	@$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@
