# Needs only make and Python 3.11 to 3.14. `make PYTHON=python3.12 ...` picks the one that .venv is made from.
SUPPORTED := import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 14))
PYTHON ?= $(shell for python in python3 python3.13 python3.12 python3.11 python3.14; do \
	$$python -c '$(SUPPORTED)' 2>/dev/null && echo $$python && break; done)
# Relative, so that no command holds the name of the clone's folder.
BIN := .venv/bin
# Each study but the paper's is a folder with a dvc.yaml.
STUDIES := $(patsubst %/dvc.yaml,%,$(wildcard */dvc.yaml))
QUICK := build/quick
QUICK_RUNS := 3
QUICK_ENVIRONMENTS := 3
QUICK_SEED := 0
UV_VERSION := 0.13.15
LSGO := cec2013lsgo==2.2

.PHONY: help install install-lsgo reproduce quick quick-project $(STUDIES) $(STUDIES:%=quick-%) benchmark requirements site reference
.PHONY: test before-pytest pytest lint warm-up try-lsgo

help:
	@echo 'make install       set up .venv with pinned versions'
	@echo 'make install-lsgo  add the data of the CEC 2013 benchmarks; needs a C++ compiler'
	@echo 'make reproduce     reproduce the paper, into reports/'
	@echo 'make beyond        run the second study, into reports/beyond/'
	@echo 'make supplement    run the experiments of the supplement, into reports/supplement/'
	@echo 'make structure     run the study of structure, into reports/structure/; needs a C++ compiler'
	@echo 'make quick         reproduce the paper at a small size, into $(QUICK)/reports/'
	@echo 'make quick-beyond  run that study at a small size; also quick-supplement and quick-structure'
	@echo 'make test          lint, check types and run the tests'
	@echo 'make benchmark     measure the time per evaluation'
	@echo 'make site          build the manual, into build/site/'
	@echo "make reference     write the references and the README's figures from the source and the reports"
	@echo 'make requirements  pin the dependencies of pyproject.toml again'

install: .venv/installed

install-lsgo: .venv/installed-lsgo

# DVC would run each stage in the user's shell, whose start-up file may change PATH.
DVC := SHELL=/bin/sh VIRTUAL_ENV="$$PWD/.venv" PATH="$$PWD/$(BIN):$$PATH" dvc

reproduce: .venv/installed
	$(DVC) repro

# Without --single-item, DVC would first compute the paper's study for reports/runs.csv, which is in git.
$(STUDIES): .venv/installed
	$(DVC) repro --single-item $@/dvc.yaml

structure quick-structure: .venv/installed-lsgo

# A project of its own, so that reports/ and dvc.lock stay as they are.
quick-project: .venv/installed
	rm -rf $(QUICK)
	mkdir -p $(QUICK)/.dvc
	ln -s "$$PWD/src" "$$PWD/conf" "$$PWD/docs" $(QUICK)
	cp dvc.yaml stage.py .dvcignore $(QUICK)
	cp -R .dvc/config .dvc/plots $(QUICK)/.dvc
	printf 'runs: $(QUICK_RUNS)\nenvironments: $(QUICK_ENVIRONMENTS)\nseed: $(QUICK_SEED)\n' > $(QUICK)/params.yaml
	printf '[core]\n    no_scm = true\n' > $(QUICK)/.dvc/config.local

quick: quick-project
	$(DVC) --cd $(QUICK) repro
	@echo 'Open $(QUICK)/reports/index.html'

# Seed 0 is kept for race's reported results, so trials take another.
$(STUDIES:%=quick-%): QUICK_SEED := 1000
# The study of structure alone does not read the paper's runs.
$(filter-out quick-structure,$(STUDIES:%=quick-%)): quick
# A study's quick.yaml takes the place of the size above.
$(STUDIES:%=quick-%): quick-%: quick-project
	mkdir $(QUICK)/$*
	cp $*/dvc.yaml $(QUICK)/$*
	cp $(or $(wildcard $*/quick.yaml),$(QUICK)/params.yaml) $(QUICK)/$*/params.yaml
	$(DVC) --cd $(QUICK) repro --single-item $*/dvc.yaml
	@echo 'Open $(QUICK)/reports/$*/index.html'

test: before-pytest
	$(MAKE) --no-print-directory pytest

before-pytest: .venv/installed-dev
	$(MAKE) --no-print-directory -j2 warm-up try-lsgo lint site

# Work stealing keeps neighbouring tests, which share fixtures and compiled code, in one process.
pytest: .venv/installed-dev
	$(BIN)/pytest -ra --numprocesses logical --maxprocesses 4 --dist worksteal

warm-up: .venv/installed-dev
	$(BIN)/python tests/warm_up.py

try-lsgo: .venv/installed-dev
	$(MAKE) --no-print-directory install-lsgo || echo 'Cannot build cec2013lsgo: what needs it is skipped.'

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: try-lsgo
	$(BIN)/python speed/measure.py

site: .venv/installed-dev
	$(BIN)/sphinx-build --quiet --fail-on-warning --nitpicky --fresh-env --conf-dir docs . build/site

reference: .venv/installed-dev
	$(BIN)/python docs/reference.py
	$(BIN)/python docs/headlines.py

PIN := $(BIN)/uv pip compile --quiet --universal --python-version 3.11 --no-header --no-annotate pyproject.toml
requirements: | .venv/bin/uv
	$(PIN) --extra dev -o requirements-dev.txt
	$(PIN) --constraint requirements-dev.txt -o requirements.txt

.venv/bin/pip:
	@"$(PYTHON)" -c '$(SUPPORTED)' 2>/dev/null || { echo 'Needs Python 3.11 to 3.14: make PYTHON=/path/to/python'; exit 1; }
	"$(PYTHON)" -m venv .venv

.venv/bin/uv: | .venv/bin/pip
	$(BIN)/python -m pip install --quiet uv==$(UV_VERSION)

# uv is faster, but does not read pip's settings, such as a mirror: where it fails, pip takes over.
INSTALL = $(BIN)/uv pip install --quiet --compile-bytecode --python $(BIN)/python $(1) \
	|| $(BIN)/python -m pip install --quiet $(1)

.venv/installed: requirements.txt pyproject.toml | .venv/bin/uv
	$(call INSTALL,--no-deps -r requirements.txt --editable .)
	touch $@

.venv/installed-dev: requirements-dev.txt pyproject.toml | .venv/bin/uv
	$(call INSTALL,--no-deps -r requirements-dev.txt --editable .)
	touch $@ .venv/installed

# Not among the requirements, since it must be compiled. pip builds it only if Cython is there already.
.venv/installed-lsgo: | .venv/installed
	$(BIN)/uv pip install --quiet --no-deps --python $(BIN)/python $(LSGO) \
		|| { $(BIN)/python -m pip install --quiet cython setuptools wheel \
		&& $(BIN)/python -m pip install --quiet --no-deps --no-build-isolation $(LSGO); }
	touch $@
