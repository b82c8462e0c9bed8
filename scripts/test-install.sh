#!/bin/sh
# Installs kmodels in each of the three ways, and tries each in an empty folder.
# Usage, after `make dist`: test-install.sh TARGET_DIR (which saves building the dependencies again)
set -eu

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cargo install --quiet --locked --target-dir "$1" --root "$work/path" --path crates/kmodels
# Cargo would take our crates for built already, so the git checkout gets the dependencies alone.
mkdir "$work/target"
cp -a "$1/release" "$work/target"
cargo clean --quiet --release --target-dir "$work/target" --workspace
# This build tests installing, and needs no speed but in the numerics.
unoptimised=$(printf ' --config profile.release.package.%s.opt-level=0' curve-io kmodels montecarlo report)
# shellcheck disable=SC2086
cargo install $unoptimised --quiet --locked --target-dir "$work/target" --root "$work/git" --git "file://$PWD" \
    --rev "$(git rev-parse HEAD)" kmodels
mkdir "$work/archive"
tar -xzf "$(ls -t dist/*.tar.gz | head -n 1)" -C "$work/archive" --strip-components=1
test -s "$work/archive/share/man/man1/kmodels.1"
commit=$(git rev-parse --short=12 HEAD)

for way in path git archive; do
    mkdir "$work/$way/empty"
    (
        cd "$work/$way/empty"
        PATH=$work/$way/bin:$PATH
        kmodels --version | grep "$commit"
        kmodels sim --q 0.025 > /dev/null
        kmodels example biosensor > c.csv
        kmodels fit c.csv > /dev/null
        test -s kmodels-study/boxplots.svg
        test -s kmodels-fit/report.html
    )
    echo "Installed by $way, it works."
done
