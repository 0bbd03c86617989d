PYTHON ?= python3
TARGET ?= all
# More options for Snakemake, such as ARGS="--cores 4" or ARGS=--dry-run.
ARGS ?=
PROFILE ?= local

VENV := .venv
READY := $(VENV)/.installed
SNAKEMAKE := snakemake --profile workflow/profiles/$(PROFILE)
export PATH := $(CURDIR)/$(VENV)/bin:$(PATH)

.PHONY: reproduce demo publish test lint lock

reproduce: $(READY)
	$(VENV)/bin/$(SNAKEMAKE) $(TARGET) $(ARGS)

demo: $(READY)
	$(VENV)/bin/$(SNAKEMAKE) $(TARGET) --configfile config/demo.yaml $(ARGS)

publish: $(READY)
	$(VENV)/bin/python -m ecgtune.studies.publish

test: lint
	$(VENV)/bin/pytest --numprocesses 2 --dist loadfile

lint: $(READY)
	$(VENV)/bin/ruff check .
	$(VENV)/bin/ruff format --check .
	$(VENV)/bin/mypy
	$(VENV)/bin/lint-imports
	$(VENV)/bin/snakefmt --check Snakefile workflow
	$(VENV)/bin/snakemake --lint

$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit("ecgtune needs Python 3.11 or later: set PYTHON" if sys.version_info < (3, 11) else 0)'
	test -x $(VENV)/bin/pip || $(PYTHON) -m venv $(VENV)
	$(VENV)/bin/pip install --quiet -r envs/requirements.txt
	$(VENV)/bin/pip install --quiet --no-deps --editable .
	touch $@

lock: $(READY)
	$(VENV)/bin/pip install --quiet uv
	$(VENV)/bin/uv pip compile pyproject.toml --extra workflow --extra dev --universal \
	    --python-version 3.11 --no-header --no-annotate --quiet -o envs/requirements.txt
