PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: serve lab test lint bench

serve: $(READY)
	$(BIN)/ogdenkit serve $(ARGS)

lab: $(READY)
	$(BIN)/ogdenkit lab $(ARGS)

test: lint
	$(BIN)/pytest $(ARGS)

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(READY)
	$(BIN)/python -m benchmarks.engine
	$(BIN)/python -m benchmarks.schedules
	$(BIN)/python -m benchmarks.funds
	$(BIN)/python -m benchmarks.dashboards

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "Python 3.11 or later is needed. Try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --disable-pip-version-check -c constraints.txt -e ".[dev]"
	touch $@
