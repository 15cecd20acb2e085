PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
HUB_PROXY := .venv/proxy/node_modules/.bin/configurable-http-proxy
# The accessibility and JupyterHub tests are skipped without these.
FROM_NPM := $(if $(shell command -v npm),.venv/axe.min.js $(HUB_PROXY))
# A test process for each core, so none of them should start threads of its own.
IN_PARALLEL := -n auto --dist worksteal
QUICK_TESTS := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest $(IN_PARALLEL) -m "not slow"
CHECK_PYTHON = @$(PYTHON) -c 'import sys; sys.exit(None if sys.version_info >= (3, 11) else "ogdenkit needs Python 3.11 or later, and this is %d.%d. Try: make PYTHON=python3.11" % sys.version_info[:2])'
INSTALL := -m pip install --disable-pip-version-check -c constraints.txt -e ".[dev]"

.PHONY: serve lab lessons slides book quick quick-tests test test-other other-env lint bench bench-peers

serve: $(READY)
	$(BIN)/ogdenkit serve $(ARGS)

lab: $(READY)
	$(BIN)/ogdenkit lab $(ARGS)

lessons: $(READY)
	$(BIN)/python -m docs.lessons $(ARGS)

slides: $(READY)
	$(BIN)/python -m docs.slides $(ARGS)

book: $(READY)
	$(BIN)/sphinx-build -q -W -E -c docs/book -d build/doctrees . build/book
	@echo "Open build/book/index.html"

# The lint runs beside the tests.
quick: $(READY)
	@$(MAKE) --no-print-directory -j2 lint quick-tests

quick-tests: $(READY)
	$(QUICK_TESTS) $(ARGS)

# The browser tests run one at a time: each keeps a browser and a server busy as well.
test: lint $(FROM_NPM)
ifdef ARGS
	$(BIN)/pytest $(ARGS)
else
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest $(IN_PARALLEL) -m "not browser"
	$(BIN)/pytest -m browser
endif

# The tests that need no browser, on another Python: make test-other PYTHON=python3.15
test-other: other-env
	OPENBLAS_NUM_THREADS=1 .venv/other/bin/pytest $(IN_PARALLEL) -m "not browser" $(ARGS)

other-env:
	$(CHECK_PYTHON)
	$(PYTHON) -m venv --clear .venv/other
	.venv/other/bin/python $(INSTALL) -q

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

bench: $(READY)
	$(BIN)/python -m benchmarks.cold_start
	$(BIN)/python -m benchmarks.engine
	$(BIN)/python -m benchmarks.schedules
	$(BIN)/python -m benchmarks.sweeps
	$(BIN)/python -m benchmarks.funds
	$(BIN)/python -m benchmarks.portfolios
	$(BIN)/python -m benchmarks.dashboards
	$(BIN)/python -m benchmarks.site

# The peers need an older pandas, so they have an environment of their own.
bench-peers:
	$(PYTHON) -m venv .venv/peers
	.venv/peers/bin/python -m pip install -q -e . -r benchmarks/peers.txt
	.venv/peers/bin/python -m benchmarks.peers
	.venv/peers/bin/python -m benchmarks.fitting $(DEATHS) $(EXPOSURES)

.venv/axe.min.js: | $(READY)
	cd .venv && tar -xzf "$$(npm pack --silent axe-core@4.14.1)" --strip-components=1 package/axe.min.js

$(HUB_PROXY): | $(READY)
	npm install --silent --no-audit --no-fund --ignore-scripts --prefix .venv/proxy configurable-http-proxy@5.3.0

$(READY): pyproject.toml constraints.txt
	$(CHECK_PYTHON)
	$(PYTHON) -m venv .venv
	$(BIN)/python $(INSTALL)
	touch $@
