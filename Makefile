# Each target installs what it lacks, and says so first.

SHELL := bash
export PATH := $(CURDIR)/.venv/bin:$(PATH):/usr/sbin

RTL_TOOLS := verilator g++
TEST_TOOLS := $(RTL_TOOLS) gcc iverilog yosys sigrok-cli cmake cppcheck i2cget:i2c-tools chromium \
	python3 venv:python3-venv libpython:libpython3-dev \
	avr-g++:gcc-avr avr-libc arduino-core-avr libsimavr-dev libelf-dev
TARGET := $(abspath $(or $(CARGO_TARGET_DIR),target))

.PHONY: verify verify-maps test test-rust test-docs test-python lint book bench test-install test-targets test-current-verilator tools

## The main job: accessors, model, generated RTL and reference RTL of the GD30WS8663, in lock-step.
verify:
	@tests/scripts/need $(RTL_TOOLS)
	cargo run --release --locked --package regtwin-cli -- verify

## A quick lock-step run of each bundled map.
verify-maps:
	@tests/scripts/need $(RTL_TOOLS)
	for map in regmap/maps/*.yaml; do \
		cargo run --quiet --locked --package regtwin-cli -- verify $$map --quick || exit; \
	done

## Every lint and every test. The lints and the wheel use the cores that the tests leave idle.
test: tools
	cargo test --workspace --locked --no-run
	$(MAKE) --no-print-directory --jobs=2 --keep-going --output-sync=target test-rust lint test-docs book test-python

# All tests share one cache of RTL builds. Some run make, and must not inherit this one's job server.
RUST_TEST_ENV := env -u MAKEFLAGS -u MFLAGS -u MAKELEVEL REGTWIN_CACHE='$(TARGET)/tmp/rtl-cache' \
	PRECOMPILED_HEADERS='$(TARGET)/tmp/precompiled'
# Only the running tests get this compiler. If Cargo saw it, it would build the cxx bridge again.
TEST_RUNNER := --config "target.'cfg(all())'.runner = ['env', 'CXX=$(CURDIR)/tests/scripts/precompiling-c++']"

## Every Rust test but the doctests. FILTER chooses some by a part of their name.
test-rust: tools
	$(RUST_TEST_ENV) cargo nextest run $(TEST_RUNNER) --workspace --locked $(FILTER)

test-docs: tools
	$(RUST_TEST_ENV) cargo test $(TEST_RUNNER) --workspace --locked --doc --no-fail-fast

## Builds the Python wheel, installs it in the target folder, and tests it there.
test-python: export PYTHONPATH := $(TARGET)/python/installed
test-python: tools
	rm -rf '$(TARGET)/python'
	maturin build --locked --manifest-path bindings/python/Cargo.toml --features as-workspace \
		--compatibility linux --out '$(TARGET)/python'
	pip install --quiet --disable-pip-version-check --no-index --target "$$PYTHONPATH" '$(TARGET)'/python/*.whl
	stubtest --concise regtwin._native
	pytest --quiet -p no:cacheprovider bindings/python/tests

# `--all-targets` would check each library twice, even one without unit tests.
lint: tools
	cargo fmt --all --check
	cargo clippy --workspace --all-features --locked --lib --bins --tests --examples -- -D warnings
	RUSTDOCFLAGS='-D warnings' cargo doc --workspace --all-features --no-deps --locked
	verilator --lint-only -Wall cosim/rtl/*.v
	verilator --lint-only -Wall -F examples/rtl/fan.f
	ruff check .
	ruff format --check .
	mypy --strict tests/bench/rows tests/bench/peers bindings/python/python/regtwin tests/scripts
	pytest --quiet -p no:cacheprovider tests/scripts
	tests/scripts/structure.py
	cargo test --workspace --locked --no-run --test cli # has the command as the tests build it
	tests/scripts/misra '$(TARGET)/debug/regtwin'

## Builds the manual into target/book, and checks its links.
book:
	@tests/scripts/need python3
	tests/scripts/book

## Each speed target beside its peer. ROWS chooses some.
bench:
	tests/bench/run $(ROWS)

## Installs from git and from packaged crates, builds a new firmware crate, and installs the wheel.
test-install:
	@tests/scripts/need $(RTL_TOOLS) git python3 venv:python3-venv
	tests/scripts/test-install

## Builds what firmware depends on with Rust 1.85, and for thumbv6m.
test-targets:
	tests/scripts/test-targets

## The bridge's tests and a quick lock-step run, on conda-forge's newest Verilator. Needs micromamba.
test-current-verilator:
	@tests/scripts/need g++
	cosim/verilator/tests/current-verilator.sh

tools: .venv/installed
	@tests/scripts/need $(TEST_TOOLS)
	@{ cargo clippy --version && cargo fmt --version; } >/dev/null 2>&1 || { \
		echo "Installing with rustup: clippy rustfmt" >&2; rustup component add clippy rustfmt; }
	@cargo nextest --version >/dev/null 2>&1 || { \
		echo "Installing with cargo: cargo-nextest" >&2; cargo install --locked cargo-nextest@0.9.143; }

.venv/installed: tests/requirements.txt
	@tests/scripts/need python3 venv:python3-venv
	@echo "Installing into .venv with pip:" $$(cat $<) >&2
	@python3 -m venv .venv && .venv/bin/pip install --quiet --requirement $< && touch $@
