name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  make:
    name: make ${{ matrix.target }}
    runs-on: ubuntu-24.04
    # The Verilator, Yosys and sigrok that the tests are known to pass with are Debian 12's.
    container: rust:1.95-bookworm
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        target: [test, verify, test-targets, test-install, test-current-verilator]
    env:
      CARGO_INCREMENTAL: 0
    steps:
      - uses: actions/checkout@v4
      # The checkout belongs to another user than the container's, and test-install clones it.
      - run: git config --global --add safe.directory '*'
      - uses: Swatinem/rust-cache@v2
        with:
          key: ${{ matrix.target }}
      # This comes second so that it is saved first, before rust-cache cleans the target folder.
      - if: matrix.target == 'test'
        name: Keep the builds of RTL
        uses: actions/cache@v4
        with:
          path: target/tmp/rtl-cache
          key: rtl-${{ hashFiles('cosim/**', 'codegen/src/verilog/**', 'regmap/maps/**') }}
          restore-keys: rtl-
      - if: matrix.target == 'test'
        uses: taiki-e/install-action@nextest
      - if: matrix.target == 'test-current-verilator'
        name: Install micromamba
        run: >-
          curl -fsSL https://github.com/mamba-org/micromamba-releases/releases/latest/download/micromamba-linux-64
          -o /usr/local/bin/micromamba && chmod +x /usr/local/bin/micromamba
      - run: make ${{ matrix.target }}
