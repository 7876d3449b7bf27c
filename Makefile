PYTHON ?= python3
BIN := $(CURDIR)/.venv/bin
READY := .venv/installed
# Notebook kernels must start from this environment too.
export PATH := $(BIN):$(PATH)

.PHONY: book lab test lint refresh bench clean

book: $(READY)
	"$(BIN)/jupyter-book" build . --all --warningiserror --keep-going

lab: $(READY)
	test -x "$(BIN)/jupyter-lab" || "$(BIN)/pip" install --quiet --disable-pip-version-check -c requirements.txt "jupyterlab>=4,<5"
	"$(BIN)/jupyter-lab" --ServerApp.root_dir=chapters --LabApp.default_url=/lab/tree/ideas/ideas.ipynb $(OPTIONS)

test: lint
	"$(BIN)/pytest" -q
	"$(BIN)/pytest" -q --nbval --nbval-current-env --ignore-glob='*.py' chapters
	$(MAKE) book

lint: $(READY)
	"$(BIN)/ruff" check .
	"$(BIN)/ruff" format --check .
	"$(BIN)/mypy"

refresh: $(READY)
	"$(BIN)/python" scripts/refresh.py $(CHAPTER)

bench: $(READY)
	"$(BIN)/python" -m benchmarks.run $(ONLY)

clean:
	rm -rf _build build .venv

$(READY): requirements.txt pyproject.toml
	test -x "$(BIN)/pip" || $(PYTHON) -m venv .venv
	"$(BIN)/pip" install --quiet --disable-pip-version-check -r requirements.txt -e .
	touch $@
