PYTHON ?= python3
TARGET ?= all
# More options for Snakemake, such as ARGS="--cores 4" or ARGS=--dry-run.
ARGS ?=
PROFILE ?= local
# Options for a cohort, such as OPTIONS="--method wavelet --fs 500".
OPTIONS ?=
# wavedet needs Python 3.12.
PEERS_PYTHON ?= $(shell for p in python3.13 python3.12 $(PYTHON); do $$p -c '' 2>/dev/null && echo $$p && break; done)
unexport INPUT OUT

VENV := .venv
READY := $(VENV)/.installed
DEV_READY := $(VENV)/.installed-dev
SNAKEMAKE := snakemake --profile workflow/profiles/$(PROFILE)
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)

.PHONY: reproduce demo benchmark pytorch peers performance cohort publish graph ship test test-lowest lint docs lock

reproduce: $(READY)
	$(VENV)/bin/$(SNAKEMAKE) $(TARGET) $(ARGS)

demo: $(READY)
	$(VENV)/bin/$(SNAKEMAKE) $(TARGET) --configfile config/demo.yaml $(ARGS)

benchmark: $(READY) pytorch peers
	$(VENV)/bin/$(SNAKEMAKE) benchmark $(ARGS)

pytorch: $(READY)
	@$(VENV)/bin/python envs/install_training.py $(CUDA)

# Peers that need an environment of their own. The benchmark goes on without any that fail to install.
peers:
	-test -x .venv-peers/bin/pip || $(PEERS_PYTHON) -m venv .venv-peers
	-.venv-peers/bin/pip install --quiet -r envs/peers.txt

performance: $(READY)
	$(VENV)/bin/$(SNAKEMAKE) results/data/qtdb results/data/mitdb results/data/ludb
	mkdir -p results/performance
	for name in calls search detectors reading long_files holter startup cohort; do \
	    $(VENV)/bin/python performance/$$name.py results/data > results/performance/$$name.csv || exit; done

# The environment carries these paths as typed, whatever characters they hold.
cohort: export ECGTUNE_INPUT := $(value INPUT)
cohort: export ECGTUNE_OUT := $(value OUT)
cohort: $(READY)
	@$(VENV)/bin/python -m ecgtune cohort --profile workflow/profiles/$(PROFILE) $(OPTIONS) \
	    --output "$$ECGTUNE_OUT" -- "$$ECGTUNE_INPUT" $(ARGS)

# The hash seed keeps the graph's edges in one order.
publish: $(READY)
	mkdir -p results/published
	PYTHONHASHSEED=0 $(VENV)/bin/snakemake all --rulegraph mermaid-js --quiet all > results/published/rules.mmd
	$(VENV)/bin/python -m ecgtune.studies.publish

# Graphviz's tred drops each edge that others imply.
graph: $(READY)
	mkdir -p build
	PYTHONHASHSEED=0 $(VENV)/bin/snakemake report --rulegraph --quiet all > build/rules.dot
	tred build/rules.dot > build/reduced.dot
	dot -Tpng -Gdpi=144 -Granksep=0.3 -Gnodesep=0.1 -o docs/rules.png build/reduced.dot

ship: $(READY)
	$(VENV)/bin/python -m ecgtune.studies.shipping

test: lint
	$(VENV)/bin/pytest --numprocesses 2 --dist loadfile

# The tests again, with each dependency at the lowest version that pyproject.toml allows.
# Those use what their own, newer dependencies have deprecated.
# The Slurm plugin is left out, since it would raise NumPy's version.
LOWEST := .venv-lowest
test-lowest:
	test -x $(LOWEST)/bin/uv || { $(PYTHON) -m venv $(LOWEST) && $(LOWEST)/bin/pip install --quiet uv; }
	echo snakemake-executor-plugin-slurm > $(LOWEST)/excluded.txt
	$(LOWEST)/bin/uv pip compile pyproject.toml --extra workflow --resolution lowest-direct \
	    --excludes $(LOWEST)/excluded.txt --python $(LOWEST)/bin/python --quiet > $(LOWEST)/pins.txt
	$(LOWEST)/bin/uv pip install --python $(LOWEST)/bin/python --quiet --excludes $(LOWEST)/excluded.txt \
	    --constraints $(LOWEST)/pins.txt --editable ".[workflow,peers,dev]"
	$(LOWEST)/bin/pytest --numprocesses 2 --dist loadfile -W ignore::DeprecationWarning $(ARGS)

lint: $(DEV_READY)
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports
	$(VENV)/bin/snakefmt --check Snakefile workflow src/ecgtune/cohort/Snakefile
	$(VENV)/bin/snakemake --lint
	@if command -v npx > /dev/null; then npx --yes @biomejs/biome@2.6.11 ci --error-on-warnings; \
	else echo "skipped: linting the pages' scripts and styles needs npx, from Node.js"; fi

# The site keeps the repository's layout, so that one link works both there and on GitHub.
PAGES := README.md CONTRIBUTING.md CITATION.cff config/README.md docs results/published
docs: $(DEV_READY)
	rm -rf build/pages && mkdir -p build/pages
	tar -cf - $(PAGES) | tar -xf - -C build/pages
	$(VENV)/bin/mkdocs build --strict

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("ecgtune needs Python 3.11 or later: set PYTHON" if sys.version_info < (3, 11) else 0)'
	test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet -r envs/requirements.txt
	$(VENV)/bin/pip install --quiet --no-deps --editable .
	touch $@

$(DEV_READY): $(READY) envs/dev.txt
	$(VENV)/bin/pip install --quiet -r envs/dev.txt
	touch $@

PIN := $(VENV)/bin/uv pip compile pyproject.toml --extra workflow --extra peers --universal \
    --python-version 3.11 --no-header --no-annotate --quiet

# dev.txt holds only what the tests, linters and docs add. The old pins stay where they still fit.
lock: $(READY)
	$(VENV)/bin/pip install --quiet uv
	cat envs/requirements.txt envs/dev.txt > $(VENV)/pins.txt
	$(PIN) --extra dev --extra docs -o $(VENV)/pins.txt
	$(PIN) --constraints $(VENV)/pins.txt -o envs/requirements.txt
	grep -vxFf envs/requirements.txt $(VENV)/pins.txt > envs/dev.txt
