PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: install dev bench data compiled test lint gate baseline perf targets shop-targets study wheel-check

install: .venv/.installed
dev: .venv/.dev-installed

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --editable '.[cpsat]'
	touch $@

.venv/.dev-installed: pyproject.toml constraints.txt | $(BIN)/python
	$(PIP) --no-compile --editable '.[dev,bench]'
	touch .venv/.installed $@

bench: install
	$(BIN)/python bench/run.py experiment=first_look

data: install
	$(BIN)/python -m bench.published.download

# Each of the tests' processes would otherwise compile the same code.
compiled: dev
	$(BIN)/python -c 'from icftosp.methods.branch_cut.proof import compile_prover; compile_prover()'

test: compiled
	$(BIN)/pytest --quiet --numprocesses auto --maxprocesses 4 --dist worksteal

lint: dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/check-jsonschema --builtin-schema vendor.github-workflows .github/workflows/*.yml

# A fresh folder each time: a resumed one would hide a change to an adapter or to the checks.
# Only the exact checks are made here, and they need no shuffles.
GATE_RUN = rm -rf reports/runs/gate && $(BIN)/icftosp run experiment=gate 'permutations=[0]' strict=true out=reports/runs/gate

gate: dev
	$(GATE_RUN)
	$(BIN)/icftosp compare bench/baseline reports/runs/gate --measure none --same-sizes
	$(BIN)/pytest --quiet bench --benchmark-disable

baseline: install
	$(GATE_RUN)
	$(BIN)/icftosp baseline reports/runs/gate --out bench/baseline

perf: dev
	$(BIN)/python -m bench.before_after "$${BASE:-HEAD}"

targets: dev
	$(BIN)/python -m bench.targets $(if $(SLOW),--slow) $(GROUP)

shop-targets: dev
	$(BIN)/python -m bench.targets --shop

study: install
	$(BIN)/python -m bench.figures.study

wheel-check:
	.ci/check-install wheel
