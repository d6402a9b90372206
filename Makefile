PYTHON ?= python3
BIN := .venv/bin
FILE ?= problems/separation.yaml
N ?= 2000
SEED ?= 0
EXTRA := dev
LOWEST := build/lowest
KERNEL_TESTS := tests/operators tests/lp tests/reading/formulas tests/bounding tests/test_cases.py

.PHONY: run test suite lowest lint format soak bench picture wheel kernels clean

run: kernels
	$(BIN)/gdpsolve $(FILE) $(ARGS)

test: lint suite

# The slow tests lie together in a few files, so a worker that runs out of tests takes over another's.
suite: kernels
	$(BIN)/pytest -q -n auto --dist worksteal
	GDPCLI_INTERPRETED=1 $(BIN)/pytest -q -n auto --dist worksteal $(KERNEL_TESTS)

# In a copy with an environment of its own, so that the oldest Cython builds the kernels too.
# The linters are left out, since they need newer versions of some dependencies.
lowest:
	rm -rf $(LOWEST)
	mkdir -p $(LOWEST)
	git ls-files --cached --others --exclude-standard | tar -c -T - | tar -x -C $(LOWEST)
	$(PYTHON) .ci/lowest.py > $(LOWEST)/constraints.txt
	PIP_CONSTRAINT=constraints.txt $(MAKE) -C $(LOWEST) kernels EXTRA=test
	cd $(LOWEST) && $(BIN)/gdpsolve --version | grep 'compiled kernels'
	cd $(LOWEST) && $(BIN)/pytest -q $(or $(ARGS),-n auto)

lint: kernels
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache

format: kernels
	$(BIN)/ruff check --fix-only .
	$(BIN)/ruff format .

soak: kernels
	$(BIN)/python -m tests.random_models.soak --count $(N) --first $(SEED) $(ARGS)
	$(BIN)/python -m tests.exact_models.soak --count $(N) --first $(SEED) $(ARGS)
	$(BIN)/python -m tests.orderings.soak --count $(N) --first $(SEED) $(ARGS)
	$(BIN)/python -m tests.integer_models.soak --count $(N) --first $(SEED) $(ARGS)
	$(BIN)/python -m tests.block_models.soak --count $(N) --first $(SEED) $(ARGS)
	$(BIN)/python -m tests.studies.soak --count $(N) --first $(SEED) $(ARGS)
	$(BIN)/python -m tests.perspectives.soak --count $(N) --first $(SEED) $(ARGS)
	$(BIN)/python -m tests.conditions.soak --count $(N) --first $(SEED) $(ARGS)
	$(BIN)/python -m tests.conditions.integer_soak --count $(N) --first $(SEED) $(ARGS)
	$(BIN)/python -m tests.explaining.soak --count $(N) --first $(SEED) $(ARGS)

bench: kernels .venv/bench.stamp
	$(BIN)/python -m benchmarks.compare $(ARGS)

picture: kernels
	$(BIN)/python docs/picture.py

wheel: .venv/wheel.stamp
	rm -rf build/wheel
	$(BIN)/python -m build --quiet --outdir build/wheel
	PATH="$(CURDIR)/$(BIN):$$PATH" auditwheel repair --wheel-dir dist build/wheel/*.whl
	cp build/wheel/*.tar.gz dist

# A stale binary hides an edited source, so every target above comes through here.
# The bytecode is what an install would write; without it, PYTHONDONTWRITEBYTECODE slows every start.
kernels: .venv/$(EXTRA).stamp
	@$(BIN)/python setup.py --quiet build_ext --inplace
	@$(BIN)/python -m compileall -q gdpcheck gdpcli

clean:
	rm -rf build dist *.egg-info
	find gdpcli \( -name '*.so' -o -name '*.pyd' \) -delete

$(BIN)/python:
	$(PYTHON) -m venv .venv

# The kernels are left to their own target, which compiles only what has changed.
.venv/%.stamp: pyproject.toml | $(BIN)/python
	@echo installing the dependencies
	@GDPCLI_INTERPRETED=1 $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[$*]'
	@touch $@
