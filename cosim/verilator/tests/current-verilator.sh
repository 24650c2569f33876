#!/bin/sh
# Runs a command against conda-forge's newest Verilator, or against VERILATOR_VERSION, in place of
# the system's. With no command it runs this crate's tests and `regtwin verify --quick`.
set -eu

command -v micromamba >/dev/null || { echo "error: this needs micromamba on PATH" >&2; exit 2; }
cd "$(dirname "$0")/../../.."
mkdir -p "${CARGO_TARGET_DIR:-target}"
prefix="$(cd "${CARGO_TARGET_DIR:-target}" && pwd)/verilator-${VERILATOR_VERSION:-newest}"

[ -d "$prefix/conda-meta" ] && action=update || action=create
echo "Installing Verilator with micromamba into $prefix" >&2
micromamba "$action" --yes --quiet --prefix "$prefix" --override-channels --channel conda-forge \
    "verilator${VERILATOR_VERSION:+=$VERILATOR_VERSION}"

# The environment also has a Python, a Perl and a make, which must not hide the system's.
mkdir -p "$prefix/only"
ln -sf ../bin/verilator ../bin/verilator_bin "$prefix/only"
export PATH="$prefix/only:$PATH"
unset VERILATOR_ROOT
verilator --version

[ $# -eq 0 ] || exec "$@"
# With --workspace, these reuse what `make test` has built.
manifest=$PWD/cosim/verilator/Cargo.toml
built=$(cargo test --workspace --locked --no-run --message-format json)
tests=$(printf '%s\n' "$built" | grep -F "\"manifest_path\":\"$manifest\"" |
    sed -n 's/.*"name":"rtl".*"executable":"\([^"]*\)".*/\1/p')
export CXX=$PWD/tests/scripts/precompiling-c++ PRECOMPILED_HEADERS=$prefix/precompiled
(cd cosim/verilator && CARGO_MANIFEST_DIR=$PWD "${tests:?the tests of the bridge were not built}" --quiet)
"${CARGO_TARGET_DIR:-target}/debug/regtwin" verify --quick
