PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)
CODE_SERVER_HOME ?= $(or $(XDG_CACHE_HOME),$(HOME)/.cache)/rprs/code-server-4.100.3
NPM := npm --prefix vscode-extension

.PHONY: demo test lint bench vsix lint-extension test-editor

demo: .venv/installed
	$(BIN)/rprs check examples/sync.rprs

test: .venv/installed-dev
	$(BIN)/python -m pytest -q -n logical --maxprocesses 4 --dist worksteal

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/rprs fmt --check examples

# For example: make bench BENCH="--peers FOLDER --only editor"
bench: .venv/installed-dev
	$(BIN)/python -m benchmarks $(BENCH)

vsix: .venv/installed vscode-extension/node_modules/.package-lock.json
	$(BIN)/python vscode-extension/bundle.py
	$(NPM) run build
	$(NPM) run package

lint-extension: vscode-extension/node_modules/.package-lock.json
	$(NPM) run lint

# Needs Node 20, a C++ compiler, Chromium and ripgrep.
test-editor: vsix
	$(NPM) test
	sh vscode-extension/test/editor/install-code-server.sh "$(CODE_SERVER_HOME)"
	CODE_SERVER_HOME="$(CODE_SERVER_HOME)" PYTHON="$(CURDIR)/$(BIN)/python" $(NPM) run test:editor

.venv/installed: pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "rprs needs Python 3.11 or newer; try: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --editable .
	$(BIN)/python -m compileall -q analysis server grammars
	@touch $@

.venv/installed-dev: .venv/installed
	$(BIN)/python -m pip install --quiet --editable '.[dev]'
	@touch $@

vscode-extension/node_modules/.package-lock.json: vscode-extension/package-lock.json
	$(NPM) ci
