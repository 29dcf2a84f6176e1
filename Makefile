PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

# A worker for each core, so numpy need not start threads. One that is idle takes over the tests that wait for another.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses logical --dist worksteal

.PHONY: demo test quick rpy2 lint bench pictures

demo: $(VENV)/.installed
	$(BIN)/survsig run survsig/examples/hydro/hydro.toml -o demo-output

test: $(VENV)/.installed-dev
	$(PYTEST)

quick: $(VENV)/.installed-dev
	$(PYTEST) --quick

# Needs R. Without this the tests of the embedded R are skipped.
rpy2: $(VENV)/.rpy2

lint: $(VENV)/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

pictures: $(VENV)/.installed
	$(BIN)/python docs/pictures.py

# Name more peers with: make bench PEERS='--peer "NAME=COMMAND"'
bench: $(VENV)/.installed-bench
	$(BIN)/python -m benchmarks.speed $(PEERS)
	$(BIN)/python -m benchmarks.shuffles
	$(BIN)/python -m benchmarks.scale
	$(BIN)/python -m benchmarks.startup
	$(BIN)/python -m benchmarks.inference
	$(BIN)/python -m benchmarks.lives
	$(BIN)/python -m benchmarks.sampling
	$(BIN)/python -m benchmarks.reading
	$(BIN)/python -m benchmarks.plant
	$(BIN)/python -m benchmarks.crews
	$(BIN)/python -m benchmarks.standby
	$(BIN)/python -m benchmarks.parts
	$(BIN)/python -m benchmarks.generalised
	$(BIN)/python -m benchmarks.design
	$(BIN)/python -m benchmarks.refusals
	$(BIN)/python -m benchmarks.r_users

$(BIN)/pip:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

# Later releases of rpy2 install with an older R, and then fail to load.
$(VENV)/.rpy2: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable '.[r]' \
		$$(Rscript -e 'if (getRversion() < "4.5") cat("rpy2==3.6.6 rpy2-rinterface==3.6.5")')
	touch $@

$(VENV)/.installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/python -m pip install --quiet --editable '.[$*]'
	touch $@
