PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint benchmark

# The viewer exits 2 where there is no display or no OpenGL.
demo: .venv/installed
	@$(BIN)/lineside view metro-stop 2>/dev/null || { \
	  echo "The viewer cannot open here ('lineside view metro-stop' says why), so this runs headless."; echo; \
	  $(BIN)/lineside run metro-stop && echo "For a picture: $(BIN)/lineside render metro-stop -o metro.png"; }

# Each core has a test process, so threads within one only wait for each other.
test: .venv/installed
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -q -rsf -n auto --dist worksteal

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/installed
	@missed=0; for name in speed model_block viewer; do $(BIN)/python benchmarks/$$name.py || missed=1; done; exit $$missed

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@
