PYTHON ?= python3
BIN := .venv/bin
# CHAPTER=9 or CHAPTER="4 5" narrows check and audit.
notebook = $(or $(wildcard chapters/$1-*.ipynb chapters/0$1-*.ipynb),$(error there is no chapter $1))
NOTEBOOKS := $(foreach n,$(CHAPTER),$(call notebook,$n))
# One thread each, as pytest already runs a process on every core. In their own order the
# notebooks come last, and being short they keep every core busy to the end.
PYTEST = OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(BIN)/pytest -n auto --dist loadscope --no-loadscope-reorder
AUDIT = $(BIN)/python -m audit $(NOTEBOOKS) $(if $(SEEDS),--seeds $(SEEDS))
LOWEST := .venv/lowest
# The library's dependencies with each >= as ==, and the test tools at their usual pins.
LOWEST_PINS = $(shell $(PYTHON) -c 'import shlex, tomllib; \
	project = tomllib.load(open("pyproject.toml", "rb"))["project"]; \
	print(shlex.join(project["dependencies"]).replace(">=", "=="))') \
	$(shell grep -hE '^(hypothesis|nbclient|nbval|pytest|pytest-xdist)==' requirements*.txt)

.PHONY: book check test lowest sweeps audit lab edit lint pdf bench

book: .venv/book-installed
	$(BIN)/jupyter-book build . --warningiserror --keep-going --nitpick
	@echo "Open _build/html/index.html in a browser. It needs no server and no network."

check: lint
	$(PYTEST) -q -m "not slow" $(if $(CHAPTER),tests/book/test_pages.py $(NOTEBOOKS),tests crmlib)

# The build has asserted every claim, so nbval runs each chapter as a reader does, without them.
test: .venv/dev-installed book
	CRMLIB_JUST_BUILT=1 CRMLIB_CLAIMS=0 $(PYTEST)

# What is left out here needs the book's tools.
lowest: BIN := $(LOWEST)/bin
lowest: $(LOWEST)/installed
	$(PYTEST) -q --full-sweeps -m "not slow" tests crmlib \
		--ignore tests/book --ignore tests/test_audit.py
	$(PYTEST) -q --full-sweeps -m slow --dist load tests/course/test_handouts.py \
		tests/diagnosis tests/models tests/syntrophy

sweeps: .venv/dev-installed book
	CRMLIB_JUST_BUILT=1 $(PYTEST) -q --full-sweeps -m sweep tests

audit: .venv/book-installed $(if $(CHAPTER)$(FULL_SCALE)$(PARAMETERS),,sweeps)
	$(if $(PARAMETERS),,$(AUDIT) $(if $(FULL_SCALE),--full-scale))
	$(if $(FULL_SCALE),,$(AUDIT) --parameters $(if $(SAMPLE),--sample $(SAMPLE)))

lab: .venv/book-installed
	$(BIN)/crmlib course handouts
	$(BIN)/jupyter lab handouts

edit: .venv/book-installed
	$(BIN)/jupyter lab chapters

lint: .venv/dev-installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

pdf: .venv/dev-installed book
	PYTHONPATH=book/_ext $(BIN)/python -m crmbook.printing _build/html _build/book.pdf
	$(MAKE) book
	@echo "Wrote _build/book.pdf, which the site now offers."

bench: .venv/dev-installed
	TQDM_DISABLE=1 PYTHONPATH=book/_ext $(BIN)/python -m benchmarks $(ONLY)

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/book-installed: requirements.txt pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet -r requirements.txt
	@touch $@

.venv/dev-installed: requirements-dev.txt .venv/book-installed
	$(BIN)/python -m pip install --quiet -r requirements-dev.txt
	@touch $@

# pandas 2.2.2 is the first for NumPy 2, and pyparsing 3.3 warns at each import of an old matplotlib.
# The kernel is the one that Colab has with IPython 7.34.
$(LOWEST)/installed: pyproject.toml requirements-dev.txt Makefile
	$(PYTHON) -m venv --clear $(LOWEST)
	$(LOWEST)/bin/python -m pip install --quiet -e . $(LOWEST_PINS) pandas==2.2.2 "pyparsing<3.3" ipykernel==6.17.1
	@touch $@
