PYTHON ?= python3
BIN := .venv/bin
export VIRTUAL_ENV := $(CURDIR)/.venv
export PIP_QUIET := 1
export PYO3_PYTHON := $(CURDIR)/$(BIN)/python

.PHONY: build demo test test-lowest lint wheel bench papers

demo: EXTRAS := --extras hazard,plot
demo: build
	$(BIN)/relnet compare example:peninsula --between Minato Misaki --time-limit 1
	$(BIN)/relnet example demo
	cd demo && ../$(BIN)/relnet report peninsula.osm --facilities osm:hospital --settlements osm:places \
	    --hazard flood.tif --closes-above 0.3 --background land.geojson --out flood.html

test lint bench: EXTRAS := --extras cluster,excel,gis,hazard,osm,plot

test: build .venv/has-test
	cargo test -p relnet-core
	$(BIN)/pytest --numprocesses 2

test-lowest: wheel
	.ci/lowest

lint: build .venv/has-test
	cargo fmt --check
	cargo clippy --workspace --all-targets -- -D warnings
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/stubtest relnet._core --allowlist .ci/stubtest-allowlist
	$(BIN)/lint-imports --no-logo

wheel: $(BIN)/maturin
	rm -rf dist
	$(BIN)/maturin build --release --locked --quiet --out dist
	$(BIN)/maturin sdist --out dist

bench: build .venv/has-bench
	cargo bench -p relnet-core
	$(BIN)/python -m benches

papers: build
	$(BIN)/python -m benches papers

# The install is editable, so Python finds the compiled module in the checkout and outside it.
build: $(BIN)/maturin
	$(BIN)/maturin develop --release --quiet $(EXTRAS)
	$(BIN)/python -m compileall -q relnet

$(BIN)/maturin:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install "pip>=25.1" "maturin>=1.9,<2"

.venv/has-%: pyproject.toml | $(BIN)/maturin
	$(BIN)/pip install --group $*
	touch $@
