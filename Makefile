# `make help` lists the targets.

CARGO ?= cargo
CARGO_FLAGS := --release --locked
TARGET := $(or $(CARGO_TARGET_DIR),target)
KMODELS := $(TARGET)/release/kmodels
RUNS := results/runs
TOOLS := target/venv-tools
PEERS := target/venv-peers
ALIGNING := target/venv-aligning

# Values reach the shell through the environment, so that they are never read as shell code.
export q config replicates seed out
option = $(if $(value $(1)),--$(1) "$$$(1)")

.PHONY: help build sim case-study test test-compat test-outside test-slurm test-install check baseline \
	figures reference bench bench-aligning bench-scaling bench-studies bench-kernels lint dist \
	r-package test-r bench-r wheel test-python test-python-sources bench-python

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  make %-19s %s\n", $$1, $$2 }' Makefile

build: ## Build target/release/kmodels
	@$(CARGO) build $(CARGO_FLAGS) $(if $(wildcard $(KMODELS)),--quiet)

sim: build ## Run the paper's study afresh; takes q=, config=, replicates=, seed= and out=
	@"$(KMODELS)" sim $(if $(value config),"$$config") $(call option,q) $(call option,replicates) \
		$(call option,seed) --out "$${out:-$(RUNS)/sim}" --fresh

case-study: build ## Fit the synthetic biosensor curves, as in the paper's case study
	@mkdir -p $(RUNS)
	@"$(KMODELS)" example biosensor --truth $(RUNS)/synthetic-truth.csv \
		> $(RUNS)/synthetic-biosensor.csv
	@"$(KMODELS)" fit $(RUNS)/synthetic-biosensor.csv --truth $(RUNS)/synthetic-truth.csv \
		--out "$${out:-$(RUNS)/case-study}"

test: ## Run all tests that need only Rust, the boxplot regression included
	$(CARGO) test $(CARGO_FLAGS)

test-compat: build ## Check that each release's programs compile, and that its rows stand
	scripts/test-compat.sh "$(KMODELS)" "$(TARGET)"

test-outside: $(TOOLS)/ready ## Test with R, Python, LaTeX, and real data if KMODELS_REAL_DATA is set
	PATH="$(CURDIR)/$(TOOLS)/bin:$$PATH" $(CARGO) test $(CARGO_FLAGS) --tests -- --ignored \
		$(if $(KMODELS_REAL_DATA),,--skip real_data)

test-slurm: build ## Test `submit` on a real one-node Slurm (needs root)
	scripts/test-slurm.sh "$(KMODELS)"

test-install: dist ## Install in each of the three ways, and try each in an empty folder
	scripts/test-install.sh "$(TARGET)"

test-python: build wheel ## Install the wheel where there is no Rust, and test the Python package
	scripts/test-python.sh wheel "$(KMODELS)"

test-python-sources: build wheel ## Install the Python package from its source package and from git
	scripts/test-python.sh sources "$(KMODELS)"

test-r: r-package ## Check the R package, install it where there is no Rust, and lint it
	scripts/test-r.sh "$(KMODELS)"

check: build ## Compare new runs with the committed baselines
	@"$(KMODELS)" sim configs/paper.toml --out $(RUNS)/check --fresh > /dev/null
	"$(KMODELS)" check $(RUNS)/check --baseline results/baseline
	@"$(KMODELS)" sim configs/hidden-effect.toml --out $(RUNS)/check-hidden-effect --fresh > /dev/null
	"$(KMODELS)" check $(RUNS)/check-hidden-effect --baseline results/baseline-hidden-effect

baseline: build ## Rewrite the committed baselines, on purpose
	"$(KMODELS)" sim configs/paper.toml --out results/baseline --fresh
	"$(KMODELS)" sim configs/hidden-effect.toml --out results/baseline-hidden-effect --fresh

figures: build ## Redraw the manual's figures
	"$(KMODELS)" sim configs/which-method.toml --out $(RUNS)/which-method --fresh > /dev/null
	"$(KMODELS)" plot $(RUNS)/which-method --kind lines --out results/figures/which-method.svg
	"$(KMODELS)" sim configs/amplitude-and-phase.toml --out $(RUNS)/amplitude-and-phase --fresh > /dev/null
	"$(KMODELS)" plot $(RUNS)/amplitude-and-phase --kind lines --out results/figures/amplitude-and-phase.svg
	mkdir -p $(RUNS)/examples
	awk '/^```/ { inside = ($$0 == "```sh"); next } inside' docs/examples.md | \
		(cd $(RUNS)/examples && PATH="$(abspath $(TARGET))/release:$$PATH" sh -e > /dev/null)
	cp $(RUNS)/examples/kmodels-fit/levels.svg results/figures/synthetic-levels.svg
	cp $(RUNS)/examples/kmodels-fit/calibration.svg $(RUNS)/examples/offsets.svg results/figures

reference: $(PEERS)/ready $(ALIGNING)/ready ## Recompute the tests' reference values (needs R and Python)
	$(PEERS)/bin/python scripts/reference/numerics.py
	$(PEERS)/bin/python scripts/reference/completion.py
	$(PEERS)/bin/python scripts/reference/methods.py
	$(PEERS)/bin/python scripts/reference/ranks.py
	$(PEERS)/bin/python scripts/reference/regression.py
	$(ALIGNING)/bin/python scripts/reference/alignment.py
	Rscript scripts/reference/objectives.R
	Rscript scripts/reference/summaries.R
	Rscript scripts/reference/published.R

bench: build bench-aligning $(PEERS)/ready ## Time the methods beside their R and Python peers
	@Rscript -e 'library(cluster); library(mclust)' 2> /dev/null || \
		scripts/install-packages.sh r-base-core r-cran-cluster r-cran-mclust
	@$(CARGO) build $(CARGO_FLAGS) --example time_methods
	$(PEERS)/bin/python scripts/bench/compare.py "$(KMODELS)" "$(TARGET)/release/examples/time_methods"

bench-aligning: $(ALIGNING)/ready ## Time only the methods that align curves beside their peers
	@$(CARGO) build $(CARGO_FLAGS) --example time_aligners
	$(ALIGNING)/bin/python scripts/bench/aligning.py "$(TARGET)/release/examples/time_aligners"

bench-scaling: build $(TOOLS)/ready ## Measure growth with threads, rows and curves
	@test -x /usr/bin/time || scripts/install-packages.sh time
	$(TOOLS)/bin/python scripts/bench/scaling.py "$(KMODELS)"

bench-studies: build $(TOOLS)/ready ## Time formula studies beside R, the starters, and keeping labels
	@scripts/install-packages.sh time r-base-core r-cran-mclust
	$(TOOLS)/bin/python scripts/bench/studies.py "$(KMODELS)"

bench-python: wheel $(PEERS)/ready ## Time the Python package beside scikit-fda, and its import
	$(PEERS)/bin/python -m pip install --quiet --no-deps --force-reinstall "$$(ls -t dist/*.whl | head -n 1)"
	$(PEERS)/bin/python scripts/bench/python.py

bench-r: r-package ## Time a study of mclust from R beside a plain loop
	scripts/install-packages.sh r-cran-mclust
	Rscript scripts/bench/study.R "$$(ls -t dist/kmodels_*.tar.gz | head -n 1)"

bench-kernels: ## Run the criterion benchmarks
	$(CARGO) bench --locked --package benchmarks

lint: $(TOOLS)/ready ## Check formatting, lints, API docs and Python types
	$(CARGO) fmt --all --check
	$(CARGO) clippy --all-targets -- -D warnings
	$(CARGO) clippy --all-targets --package kmodels-python --package benchmarks -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --no-deps
	$(TOOLS)/bin/ruff check .
	$(TOOLS)/bin/ruff format --check .
	$(TOOLS)/bin/mypy scripts crates/curve-io/tests/files crates/kmodels/src crates/python

dist: build ## Pack the program, completions, man pages and manual into dist/
	scripts/dist.sh "$(KMODELS)"

r-package: build ## Build the R package, with the program inside, into dist/
	scripts/r-package.sh "$(KMODELS)"

wheel: $(TOOLS)/ready ## Build the Python wheel and source package into dist/
	$(TOOLS)/bin/maturin build --release --out dist
	$(TOOLS)/bin/maturin sdist --out dist

target/venv-%/ready: scripts/requirements-%.txt
	python3 -m venv $(@D)
	$(@D)/bin/python -m pip install --quiet --requirement $<
	touch $@
