# Every target makes the environment that it needs. `make PYTHON=python3.12 run` picks the interpreter.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --no-compile --disable-pip-version-check --constraint constraints.txt
# Python writes the bytecode that it needs as it goes, unless it has been told not to.
COMPILE := $(if $(PYTHONDONTWRITEBYTECODE),$(BIN)/python -m compileall -qq -j 0 -x /tests/ .venv/lib app || true)
BENCHMARKS := quality hard_cases pairs speed scale tiled operator_profile against_release scene live mend advice rollout_order terrain http_overhead idle read_latency listing large_plan importing

.PHONY: run test lint kernels demo paper bench soak

run: .venv/.run
	@$(BIN)/fairhaul serve $(ARGS)

test: .venv/.dev kernels
	$(BIN)/python -m pytest --numprocesses 3 --dist loadgroup --no-loadscope-reorder $(if $(SLOW),,-m "not slow") $(ARGS)

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

kernels: .venv/.run
	@echo "Loading the solver's kernels; the first time compiles them, which takes two or three minutes."
	@$(BIN)/python -c "from fairhaul.engine.warm import warm_terrain_kernels, warm_up; warm_up(); warm_terrain_kernels()"

demo: .venv/.run
	@$(BIN)/fairhaul demo $(ARGS)

paper: .venv/.run
	$(BIN)/fairhaul study examples/paper.json --output build/paper

bench: .venv/.dev kernels
	@status=0; for name in $(BENCHMARKS); do \
		printf '\n## %s\n\n' $$name; $(BIN)/python -m benchmarks.$$name || status=1; \
	done; exit $$status

soak: .venv/.dev kernels
	$(BIN)/python -m benchmarks.soak

.venv/.run: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("fairhaul needs Python 3.11 or later; set PYTHON" if sys.version_info < (3, 11) else 0)'
	@echo "Installing fairhaul into .venv"
	@test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	@$(INSTALL) --editable .
	@$(COMPILE)
	@touch $@

.venv/.dev: .venv/.run
	@$(INSTALL) --editable '.[test,lint]'
	@$(COMPILE)
	@touch $@
