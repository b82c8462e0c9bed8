#!/bin/sh
# Installs the Python package outside the checkout, and tries it there.
#   test-python.sh wheel KMODELS        the wheel in dist/, with no Rust on the PATH, and all tests
#   test-python.sh sources KMODELS      the source package in dist/, and this commit by its git URL
# KMODELS is the command that cargo built from the same sources, whose folders it must share.
set -eu

root=$PWD
KMODELS=$(realpath "$2")
export KMODELS
# Packages are compiled as they are imported, which is quicker than all of each on installing.
unset PYTHONDONTWRITEBYTECODE
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
# The code of the manual's page, as one script.
awk '/^```/ { inside = ($0 == "```python"); next } inside' README.md docs/python.md > "$work/manual.py"
test -s "$work/manual.py"

newest() {
    ls -t "$@" | head -n 1
}

install() {
    pip install --quiet --disable-pip-version-check --no-compile "$@"
}

run_tests() {
    install --requirement "$root/scripts/requirements-python.txt" "$@"
    pytest --quiet --tb=short -p no:cacheprovider "$root/crates/python/tests"
}

# A release's tests stand for the programs that were written against it.
run_released_tests() {
    while read -r release; do
        git -C "$root" cat-file -e "$release^{commit}"
        git -C "$root" cat-file -e "$release:crates/python" 2> /dev/null || continue
        mkdir "$work/$release"
        git -C "$root" archive "$release" pyproject.toml crates/python | tar -x -C "$work/$release"
        # That test expects a short curve to be dropped, which `partial="crop"` still does.
        pytest --quiet --tb=short -p no:cacheprovider "$work/$release/crates/python/tests" \
            -k 'not test_a_short_curve_gets_no_level_and_a_warning'
    done < "$root/scripts/releases.txt"
}

# Usage: try NAME PACKAGE FURTHER_PATH. It leaves the shell in the new environment.
try() {
    mkdir "$work/$1"
    cd "$work/$1"
    python3 -m venv venv
    PATH=$PWD/venv/bin$3
    install "$2"
    kmodels sim --q 0.025 > /dev/null
    "$KMODELS" sim --q 0.025 2>&1 | grep '^Computed 0 rows' > /dev/null
    python -c 'import kmodels; kmodels.KModels(2).fit([[0, 1], [0, 2], [0, 9]])'
    install matplotlib pandas scikit-learn
    python "$work/manual.py"
    echo "Installed from the $1, it works."
}

sdist=$(newest "$root"/dist/kmodels-*[0-9].tar.gz)
if [ "$1" = wheel ]; then
    # Building the source package takes minutes, but whether it is whole shows at once.
    tar -xzf "$sdist" -C "$work"
    (cd "$work"/kmodels-* && cargo tree --locked --depth 0 > /dev/null)
    for input in Cargo.lock configs/paper.toml crates/*/src; do
        diff -r "$input" "$work"/kmodels-*/"$input"
    done
    (
        # Some tests need a shell, and none may find a compiler.
        mkdir "$work/tools"
        for tool in sh cat grep git tar mkdir; do
            ln -s "$(command -v $tool)" "$work/tools"
        done
        try wheel "$(newest "$root"/dist/kmodels-*.whl)" ":$work/tools"
        run_tests
        run_released_tests
    )
else
    # Cargo would take our crates for built already, so each build gets the dependencies alone.
    export CARGO_TARGET_DIR="$work/target"
    mkdir "$CARGO_TARGET_DIR"
    cp -a "$(dirname "$KMODELS")" "$CARGO_TARGET_DIR"
    cargo clean --quiet --release --workspace
    (try sdist "$sdist" ":$PATH")
    cargo clean --quiet --release --workspace
    (
        try repository "git+file://$root@$(git rev-parse HEAD)" ":$PATH"
        # scikit-fda is slow to install, and brings the oldest scikit-learn that is tested.
        run_tests --requirement "$root/scripts/requirements-peers.txt"
    )
fi
