# `make help` lists the targets.

KMODELS := $(or $(CARGO_TARGET_DIR),target)/release/kmodels
CARGO_FLAGS := --release --locked
RUNS := results/runs
VENV := target/venv
PYTHON := $(VENV)/bin/python

# Values reach the shell through the environment, so that they are never read as shell code.
export q config replicates seed out
option = $(if $($(1)),--$(1) "$$$(1)")

.PHONY: help build sim test check baseline case-study bench lint dist reference \
	test-outside test-slurm

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-14s %s\n", $$1, $$2 }' Makefile

build: ## Build the program
	@cargo build $(CARGO_FLAGS) --package kmodels

sim: build ## Run the paper's study afresh; takes q=, config=, replicates=, seed= and out=
	@"$(KMODELS)" sim $(if $(config),"$$config") $(call option,q) $(call option,replicates) \
		$(call option,seed) --out "$${out:-$(RUNS)/sim}" --fresh

test: ## Run all tests, the boxplot regression included
	cargo test $(CARGO_FLAGS) --workspace

check: build ## Compare new runs with the committed baselines
	@"$(KMODELS)" sim configs/paper.toml --out $(RUNS)/check --fresh > /dev/null
	"$(KMODELS)" check $(RUNS)/check --baseline results/baseline
	@"$(KMODELS)" sim configs/hidden-effect.toml --out $(RUNS)/check-hidden-effect --fresh > /dev/null
	"$(KMODELS)" check $(RUNS)/check-hidden-effect --baseline results/baseline-hidden-effect

baseline: build ## Rewrite the committed baselines, on purpose
	"$(KMODELS)" sim configs/paper.toml --out results/baseline --fresh
	"$(KMODELS)" sim configs/hidden-effect.toml --out results/baseline-hidden-effect --fresh

case-study: build ## Fit the synthetic biosensor curves, as in the paper's case study
	@mkdir -p $(RUNS)
	@"$(KMODELS)" example biosensor --truth $(RUNS)/synthetic-truth.csv > $(RUNS)/synthetic-biosensor.csv
	@"$(KMODELS)" fit $(RUNS)/synthetic-biosensor.csv --truth $(RUNS)/synthetic-truth.csv \
		--out "$${out:-$(RUNS)/case-study}"

lint: $(VENV)/ready ## Check formatting, lints, documentation and Python types
	cargo fmt --all --check
	cargo clippy --locked --workspace --all-targets -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --locked --workspace --no-deps
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy $$(git ls-files '*.py')

reference: $(VENV)/ready ## Recompute the tests' reference values (needs R and Python)
	$(PYTHON) -m pip install --quiet --requirement scripts/reference/requirements.txt
	$(PYTHON) scripts/reference/numerics.py
	Rscript scripts/reference/objectives.R
	Rscript scripts/reference/summaries.R

$(VENV)/ready: scripts/requirements.txt
	python3 -m venv $(VENV)
	$(PYTHON) -m pip install --quiet --requirement $<
	touch $@
