#!/bin/sh
# Builds dist/kmodels_VERSION.tar.gz, the R package with a built program inside.
# Usage: r-package.sh KMODELS
set -eu

Rscript -e 'for (name in c("globals", "jsonlite", "processx", "rmarkdown")) loadNamespace(name)' \
    > /dev/null 2>&1 ||
    scripts/install-packages.sh r-base-core r-cran-globals r-cran-jsonlite r-cran-processx \
        r-cran-rmarkdown pandoc

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -R r "$work/kmodels"
mkdir -p dist "$work/kmodels/inst/bin"
cp "$1" "$work/kmodels/inst/bin/kmodels"
cp LICENSE-DejaVu "$work/kmodels/inst"
(cd "$work" && R CMD build kmodels > build.log 2>&1) || { cat "$work/build.log" >&2; exit 1; }
mv "$work"/kmodels_*.tar.gz dist
ls -t dist/kmodels_*.tar.gz | head -n 1
