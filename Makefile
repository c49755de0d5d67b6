# Each target makes a virtual environment of its own under .venv/.
PYTHON ?= python3
PIP = bin/python -m pip install --quiet --disable-pip-version-check

.PHONY: demo app test sweep lint bench accuracy

demo: .venv/demo/bin/python
	.venv/demo/$(PIP) .
	.venv/demo/bin/levtool size sample_data/cstr_pfr_cstr.csv cstr:0.4 pfr:0.7 cstr:0.8 --fa0 "2 mol/s" -o design.png -o design.xlsx
	.venv/demo/bin/levtool example cstr-pfr-cstr

# For a file or flags: make app ARGS="rates.csv --port 9000"
app: .venv/demo/bin/python
	.venv/demo/$(PIP) .
	.venv/demo/bin/levtool app $(ARGS)

# The tests run side by side, so each keeps its linear algebra to one thread. Bytecode is kept whatever the
# environment says, since each of their many processes would otherwise compile the package again.
test: .venv/test/installed
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 .venv/test/bin/pytest --quiet --numprocesses auto --maxprocesses 8 --dist loadgroup

# The workbook's tests at length: each case from an export of its own, in IronCalc and in LibreOffice.
sweep: .venv/test/installed
	LEVTOOL_SWEEP=1 OPENBLAS_NUM_THREADS=1 .venv/test/bin/pytest --quiet --numprocesses auto --dist load tests/writers/workbook

lint: .venv/lint/bin/python
	.venv/lint/$(PIP) --editable '.[lint]'
	.venv/lint/bin/ruff check .
	.venv/lint/bin/ruff format --check .
	.venv/lint/bin/mypy
	.venv/lint/bin/lint-imports
	npm install --no-package-lock --no-audit --no-fund --loglevel=error
	npm run --silent lint

# Idle threads of the linear algebra would count as processor time.
bench: .venv/bench/bin/python
	.venv/bench/$(PIP) .
	OPENBLAS_NUM_THREADS=1 .venv/bench/bin/python benchmarks/speed.py
	.venv/bench/bin/python benchmarks/serving.py

accuracy: .venv/bench/bin/python
	.venv/bench/$(PIP) .
	.venv/bench/bin/python benchmarks/accuracy.py
	.venv/bench/bin/python benchmarks/tracer.py
	.venv/bench/bin/python benchmarks/logs.py
	.venv/bench/bin/python benchmarks/fitting.py
	.venv/bench/bin/python benchmarks/marking.py

.venv/test/installed: pyproject.toml levtool/version.py | .venv/test/bin/python
	.venv/test/$(PIP) --editable '.[test]'
	touch $@

.PRECIOUS: .venv/%/bin/python
.venv/%/bin/python:
	$(PYTHON) -m venv .venv/$*
