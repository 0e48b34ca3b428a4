PYTHON ?= python3
BIN := .venv/bin
# Each core has a test process, so threads within one only wait for each other.
PYTEST := OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -rsf -n auto --dist worksteal

.PHONY: demo test test-slow test-generated test-install lint benchmark gallery

# The viewer exits 2 where there is no display or no OpenGL.
demo: .venv/installed
	@$(BIN)/lineside view metro-stop 2>/dev/null || { \
	  echo "The viewer cannot open here ('lineside view metro-stop' says why), so this runs headless."; echo; \
	  $(BIN)/lineside run metro-stop && echo "For a picture: $(BIN)/lineside render metro-stop -o metro.png"; }

test: .venv/installed
	$(PYTEST) -m "not slow"

test-slow: .venv/installed
	$(PYTEST) -m slow --durations=10

# The generated comparisons at length. CI runs only a share of them.
test-generated: .venv/installed
	LINESIDE_SCENARIOS=2000 LINESIDE_CIRCUITS=500 $(PYTEST) tests/generated

test-install: .venv/installed
	$(BIN)/python .ci/check_install.py

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	@missed=0; for name in speed commands model_block viewer; do $(BIN)/python benchmarks/$$name.py || missed=1; done; exit $$missed

# The gallery's pictures: of every demo, or of those in DEMOS.
gallery: .venv/installed
	$(BIN)/python -m lineside.cli.gallery $(DEMOS)

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
