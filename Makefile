# Any Python from 3.11 on. To choose one: make demo PYTHON=python3.13
PYTHON ?= $(shell for name in python3 python3.13 python3.12 python3.11; do \
	$$name -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$name && break; done)
PORT ?= 8000
BIN := .venv/bin
# Marks, so that a step that was interrupted is taken again.
CREATED := .venv/.created
INSTALLED := .venv/.installed
BYTECODE := .venv/.bytecode

.PHONY: demo serve test kernels lint load setup pins

demo: setup
	@$(BIN)/python examples/demo.py

serve: setup
	$(BIN)/drar serve --port $(PORT)

# Many tests wait on servers, so three processes suit two cores. They share the compiled kernels,
# and the hundreds of processes that they start share the bytecode.
test: setup kernels
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 \
	$(BIN)/pytest --numprocesses 3 --dist loadfile --no-loadscope-reorder

kernels: $(INSTALLED)
	$(BIN)/python -c "import drar; drar.compile_kernels()"

lint: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

load: setup
	$(BIN)/python -m benchmarks.load

setup: $(BYTECODE)

$(CREATED):
	@test -n "$(PYTHON)" || { echo "DRAR needs Python 3.11 or later, and none is on the PATH."; exit 1; }
	$(PYTHON) -m venv .venv
	@touch $@

$(INSTALLED): pyproject.toml constraints.txt | $(CREATED)
	@echo "Installing DRAR and its dependencies into .venv"
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --no-compile -c constraints.txt -e '.[dev]'
	@touch $@

# pip would compile on one core, and the libraries' own tests too.
$(BYTECODE): $(INSTALLED)
	-@$(BIN)/python -m compileall -qq -j 0 -x '/tests/' .venv/lib drar app client workers migrations
	@touch $@

# Pins the newest versions that pyproject.toml allows. Run it with the oldest supported Python.
pins:
	$(PYTHON) -m venv --clear build/pins
	build/pins/bin/pip install --quiet '.[dev]'
	{ echo '# The tested versions. `make pins` renews them.'; \
	  build/pins/bin/pip freeze --exclude drar; } > constraints.txt
