#!/bin/sh
# Packs a built program into dist/kmodels-VERSION-TARGET.tar.gz. Usage: dist.sh KMODELS
set -eu

name=kmodels-$("$1" --version | cut -d ' ' -f 2)-$(rustc --print host-tuple)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/$name
share=$root/share

mkdir -p dist "$root/bin" "$root/results/baseline" "$share/bash-completion/completions" \
    "$share/zsh/site-functions" "$share/fish/vendor_completions.d"
cp "$1" "$root/bin/kmodels"
"$1" completions bash > "$share/bash-completion/completions/kmodels"
"$1" completions zsh > "$share/zsh/site-functions/_kmodels"
"$1" completions fish > "$share/fish/vendor_completions.d/kmodels.fish"
"$1" man --out "$share/man/man1"
cp -R README.md CITATION.cff LICENSE-* docs configs "$root"
# What the manual shows, and what the configs run.
cp results/baseline/*.svg "$root/results/baseline"
cp -R results/figures results/real-data.csv "$root/results"
mkdir "$root/scripts"
cp -R scripts/methods scripts/generators "$root/scripts"

tar -czf "$work/archive" -C "$work" "$name"
mv "$work/archive" "dist/$name.tar.gz"
echo "dist/$name.tar.gz"
