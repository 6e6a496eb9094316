PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
# An editable install compiles nothing. Where Python may not write its own cache, every start would take a second longer.
COMPILE := $(BIN)/python -m compileall -q fleetdash
JS_TOOLS := .config/javascript
BIOME := $(JS_TOOLS)/node_modules/.bin/biome
SCRIPTS := --config-path $(JS_TOOLS) $(wildcard assets/*.js fleetdash/*/*.js tests/*/*.js)

.PHONY: run test check format benchmark scores

run: .venv/has-product
	$(BIN)/fleetdash serve $(ARGS)

# In the order of their names, the slow browser files start first. Several processes' BLAS threads would only compete.
test: .venv/has-dev
	OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses auto --maxprocesses 4 --dist loadfile --no-loadscope-reorder $(ARGS)

check: .venv/has-dev $(BIOME)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIOME) check --error-on-warnings $(SCRIPTS)

format: .venv/has-dev $(BIOME)
	$(BIN)/ruff format .
	$(BIOME) format --write $(SCRIPTS)

benchmark: .venv/has-benchmark
	status=0; for script in benchmarks/*_speed.py benchmarks/page_latency.py; do \
		$(BIN)/python $$script || status=1; done; exit $$status

scores: .venv/has-product
	$(BIN)/python benchmarks/forecast_scores.py $(DATA)

$(BIOME): $(JS_TOOLS)/package.json $(JS_TOOLS)/package-lock.json
	@command -v npm >/dev/null || { echo "Checking the JavaScript needs Node.js and npm." >&2; exit 1; }
	cd $(JS_TOOLS) && npm ci --ignore-scripts --no-audit --no-fund
	touch $@

$(BIN)/pip:
	$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "FleetDash needs Python 3.11 or later: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/has-product: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) .
	$(COMPILE)
	touch $@

.venv/has-%: pyproject.toml constraints.txt | $(BIN)/pip
	$(INSTALL) '.[$*]'
	$(COMPILE)
	touch $@ .venv/has-product
