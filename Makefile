# Needs Python 3.11 or later. Every target sets up .venv first, if it is missing or out of date.

PYTHON ?= python3
VENV ?= .venv
CONFIG ?= configs/dungeness_closure.yaml
# More flags for fishsim, as in ARGS="--set replicates=200 --out outputs/mine".
ARGS ?=

# What `make slurm` and `make dask` run: run (which also sweeps) or sensitivity.
COMMAND ?= run

# For `make slurm`. Those left empty take the cluster's defaults.
SHARDS ?= 16
THROTTLE ?= 50
CORES ?= 1
PARTITION ?=
ACCOUNT ?=
TIME ?=
MEMORY ?=

# For `make dask`. Left empty, a local cluster is started.
SCHEDULER ?=

BIN := $(VENV)/bin
INSTALLED := $(VENV)/.installed

.PHONY: run all sweep sensitivity solve slurm dask verify install check quick test docs test-cluster test-install bench generate

run: $(INSTALLED)
	$(BIN)/fishsim run "$(CONFIG)" $(ARGS)

all: $(INSTALLED)
	@status=0; for config in configs/*.yaml; do $(BIN)/fishsim run "$$config" $(ARGS) || status=$$?; echo; done; exit $$status

sweep: $(INSTALLED)
	$(BIN)/fishsim sweep "$(CONFIG)" $(ARGS)

sensitivity: $(INSTALLED)
	$(BIN)/fishsim sensitivity "$(CONFIG)" $(ARGS)

# As in ARGS="--for harvest_rate=0:1 --maximize catch".
solve: $(INSTALLED)
	$(BIN)/fishsim solve "$(CONFIG)" $(ARGS)

slurm: $(INSTALLED)
	$(BIN)/fishsim slurm "$(CONFIG)" --shards "$(SHARDS)" --throttle "$(THROTTLE)" --cores "$(CORES)" \
		--partition "$(PARTITION)" --account "$(ACCOUNT)" --time "$(TIME)" --memory "$(MEMORY)" \
		$(if $(filter sensitivity,$(COMMAND)),--sensitivity) $(ARGS)

dask: $(INSTALLED)
	$(BIN)/fishsim $(COMMAND) "$(CONFIG)" --backend dask $(if $(SCHEDULER),--scheduler "$(SCHEDULER)") $(ARGS)

verify: $(INSTALLED)
	$(BIN)/fishsim verify $(ARGS)

install: $(INSTALLED)

$(INSTALLED): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit("fishsim needs Python 3.11 or later: name one, as in make PYTHON=python3.12" if sys.version_info < (3, 11) else 0)'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[cluster,dev,docs]'
	@touch $@

check: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports
	$(BIN)/mypy

test: check
	$(BIN)/pytest --numprocesses auto --dist loadgroup

# For the edit loop: no slow tests, and the last failures first. Narrow it with ARGS=tests/dbsra.
quick: $(INSTALLED)
	$(BIN)/ruff check .
	$(BIN)/pytest --numprocesses auto --dist loadgroup -m 'not slow and not cluster and not install' -x --ff $(ARGS)

# The manual as a searchable site, in site/. A broken link fails it.
docs: $(INSTALLED)
	$(BIN)/mkdocs build --strict

# Needs Slurm's and MUNGE's daemons on the PATH: see docs/clusters.md.
test-cluster: $(INSTALLED)
	$(BIN)/pytest -m cluster

# Builds the wheel, and installs it and the example plug-in in new environments.
test-install: $(INSTALLED)
	$(BIN)/pytest -m install

bench: $(INSTALLED)
	$(BIN)/python -m benchmarks $(ARGS)

# Rewrites what is derived from the code: configs/*.yaml, the references in docs/experiments/, the public names.
generate: $(INSTALLED)
	$(BIN)/python -m tools.generate
	$(BIN)/python -m tools.public_names
