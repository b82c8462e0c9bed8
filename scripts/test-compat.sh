#!/bin/sh
# Holds today's code to the last release: programs written against it still compile, and its
# baseline studies still give its rows. Then shows that both checks can fail.
# Usage, in a clone with its history: test-compat.sh KMODELS TARGET_DIR
set -eu

release=ec26ec08814f
libraries='clusterers curve-io fda-core montecarlo report'

kmodels=$(realpath "$1")
target=$(realpath "$2")
today=$PWD
work=$target/compat

if ! git cat-file -e "$release^{commit}" 2> /dev/null; then
    echo "This clone lacks the release $release. Run: git fetch --unshallow" >&2
    exit 1
fi
rm -rf "$work"
mkdir -p "$work"
git archive "$release" | tar -x -C "$work"
cd "$work"

# Each released library is emptied, and renamed so that its own name means today's library.
# What remains are its users: tests, examples, benchmarks and the released program.
for library in $libraries; do
    rm -r "crates/$library/src"
    sed -i.old -e "s|^name = \"$library\"|name = \"users-of-$library\"|" \
        -e "s|^\[dependencies\]|&\n$library.workspace = true|" "crates/$library/Cargo.toml"
    sed -i.old "s|path = \"crates/$library\"|path = \"$today/crates/$library\"|" Cargo.toml
done
cp "$today/Cargo.lock" .

compiles() {
    "${CARGO:-cargo}" check --quiet --workspace --all-targets --target-dir "$target"
}

same_rows() {
    cmp "run-$1/replicates.csv" "results/$1/replicates.csv"
}

compiles
echo "The released program and tests compile against today's libraries."

"$kmodels" sim configs/paper.toml --out run-baseline > /dev/null
"$kmodels" sim configs/hidden-effect.toml --out run-baseline-hidden-effect > /dev/null
same_rows baseline
same_rows baseline-hidden-effect
echo "Both baseline studies give the released rows."

# A released program that uses a name which today's libraries lack must be noticed.
echo 'use montecarlo::SinceRemoved;' >> crates/kmodels/src/main.rs
if compiles 2> broken.log || ! grep -q SinceRemoved broken.log; then
    echo "The check of compilation missed a removed name." >&2
    exit 1
fi
# So must one more digit in one row.
sed -i.old '$s/,$/1,/' results/baseline/replicates.csv
if same_rows baseline > /dev/null 2>&1; then
    echo "The check of rows missed a changed row." >&2
    exit 1
fi
echo "Both checks fail when they should."
