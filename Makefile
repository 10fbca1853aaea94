PYTHON ?= python3
EXTRAS ?= dev
BIN := .venv/bin
NEW_ENOUGH := import sys; sys.exit(sys.version_info < (3, 11))

.PHONY: setup run test lint

setup: .venv/.installed
	$(BIN)/python -m compileall -q mmulb
	$(BIN)/python -m mmulb.cold_start.precompile

# An environment that is too old or half made is replaced, so that a failed attempt cannot defeat the next.
.venv/.installed: requirements.txt pyproject.toml
	@$(BIN)/python -c "import pip; $(NEW_ENOUGH)" 2>/dev/null || { \
	  $(PYTHON) -c "$(NEW_ENOUGH)" || { echo "mmulb needs Python 3.11 or later. Name one: make PYTHON=python3.12" >&2; exit 1; }; \
	  $(PYTHON) -m venv --clear .venv; }
	$(BIN)/python -m pip install --quiet $(PIP_FLAGS) --editable ".[$(EXTRAS)]"
	touch $@

# The app compiles in the background, so it need not wait for that.
run: .venv/.installed
	$(BIN)/python -m mmulb app

# In the order of their names, the slow browser tests come early, and no core is left waiting for the last one.
test: setup
	$(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder

# Only this needs Node.
lint: .venv/.installed node_modules
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	npm run --silent lint

node_modules: package.json
	npm install --silent
	touch $@
