PYTHON ?= python3
PORT ?= 8000
WORKERS ?= 2
BIN := .venv/bin
CATALOGUE := locale/ka/LC_MESSAGES/django

.PHONY: run test quick lint format bench messages lock setup

run: setup
	@scripts/system-packages run
	@$(BIN)/tlve compile
	@exec $(BIN)/tlve serve --demo --port $(PORT)

test: setup
	@scripts/system-packages test
	@scripts/outside-tools
	$(BIN)/pytest --numprocesses $(WORKERS) $(ARGS)

quick: setup
	$(BIN)/pytest --numprocesses $(WORKERS) -m "not slow" $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	scripts/lint-pages
	$(BIN)/python manage.py makemigrations --check --dry-run --settings tests.settings

format: setup
	$(BIN)/ruff check --fix-only --quiet .
	$(BIN)/ruff format .
	scripts/lint-pages --format

bench: setup
	$(BIN)/python -m tests.benchmarks $(ARGS)

# Adds new texts to the Georgian catalogue, for translating.
messages: setup
	$(BIN)/python manage.py makemessages --locale ka --no-obsolete --add-location file --ignore tests

# Needs uv.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock

setup: .venv/installed $(CATALOGUE).mo

.venv/installed: requirements.lock pyproject.toml
	@scripts/system-packages venv $(PYTHON)
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --no-compile --requirement requirements.lock
	$(BIN)/pip install --quiet --disable-pip-version-check --no-deps --no-build-isolation --editable .
	@# On every core, where pip would use one. Like pip, it skips files that do not compile.
	@$(BIN)/python -W ignore -m compileall -qq -j 0 .venv/lib || true
	@$(BIN)/python -m compileall -q approvals calculations portal
	@touch $@

$(CATALOGUE).mo: $(CATALOGUE).po .venv/installed
	@$(BIN)/python -c 'import polib; polib.pofile("$<").save_as_mofile("$@")'
