# Any Python from 3.11 to 3.14. To choose one: make demo PYTHON=python3.13
PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11; do \
	$$name -c 'import sys; sys.exit(not (3, 11) <= sys.version_info < (3, 15))' 2>/dev/null && \
	echo $$name && break; done)
PORT ?= 8000
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --no-compile -c constraints.txt
# Marks, so that a step that was interrupted is taken again.
CREATED := .venv/.created
INSTALLED := .venv/.installed
TOOLS := .venv/.tools
BYTECODE := .venv/.bytecode
# The processes that a target starts share their bytecode.
unexport PYTHONDONTWRITEBYTECODE
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --dist loadfile --no-loadscope-reorder

.PHONY: demo serve test quick kernels lint load setup pins

demo: $(INSTALLED)
	@$(BIN)/python examples/demo.py

serve: $(INSTALLED)
	$(BIN)/drar serve --port $(PORT)

# Many tests wait on servers, so three processes suit two cores. They share the compiled kernels.
test: setup kernels
	$(PYTEST) --numprocesses 3

quick: setup kernels
	$(PYTEST) --numprocesses 2 --quiet $$(grep -v '^#' tests/quick.txt)

kernels: $(TOOLS)
	$(BIN)/python -c "import drar; drar.compile_kernels()"

lint: $(TOOLS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

load: setup
	$(BIN)/python -m benchmarks.load

setup: $(BYTECODE)

$(CREATED):
	@test -n "$(PYTHON)" || { echo "DRAR needs Python 3.11 to 3.14, and none is on the PATH."; exit 1; }
	@test "$$($(PYTHON) -c 'import platform as p; print(p.system(), p.machine())')" != "Darwin x86_64" \
	    || { echo "On a Mac, DRAR needs Apple silicon and a Python built for it."; exit 1; }
	$(PYTHON) -m venv .venv
	@touch $@

$(INSTALLED): pyproject.toml constraints.txt | $(CREATED)
	@echo "Installing DRAR and its dependencies into .venv"
	$(INSTALL) -e .
	@touch $@

$(TOOLS): $(INSTALLED)
	@echo "Installing the tools for tests and checks"
	$(INSTALL) --quiet -e '.[dev]'
	@touch $@

# pip would compile on one core, and the libraries' own tests too.
$(BYTECODE): $(TOOLS)
	-@$(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib drar app client migrations workers
	@touch $@

# Pins the newest versions that pyproject.toml allows. Run it with the oldest supported Python.
pins:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet '.[dev]'
	{ echo '# The tested versions. `make pins` renews them.'; \
	  build/pins/bin/pip freeze --exclude drar; } > constraints.txt
