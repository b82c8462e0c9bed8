#!/bin/sh
# Checks the R package's sources, and tries it as it is installed from dist/ and from a git URL.
# Usage, after `make r-package`: test-r.sh KMODELS
set -eu

scripts/install-packages.sh r-cran-testthat r-cran-ggplot2 r-cran-lintr r-cran-remotes
root=$PWD
program=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
mkdir bin built git
ln -s "$program" bin/kmodels
without_rust=$(dirname "$(command -v Rscript)"):/usr/bin:/bin
awk '/^```/ { inside = ($0 == "```r"); next } inside' "$root/README.md" "$root/docs/r.md" > manual.R

(
    PATH=$work/bin:$without_rust
    R CMD build "$root/r"
    # No repository is asked, since none may be reachable.
    echo 'options(repos = NULL)' > profile
    R_PROFILE_USER=$work/profile NOT_CRAN=true R CMD check --no-manual kmodels_*.tar.gz
    grep -x 'Status: OK' kmodels.Rcheck/00check.log

    export R_LIBS="$work/git"
    Rscript -e "remotes::install_git('file://$root', subdir = 'r', ref = '$(git -C "$root" rev-parse HEAD)',
        git = 'external', dependencies = FALSE, quiet = TRUE)" -e 'source("manual.R")' > /dev/null
)

PATH=$without_rust
export R_LIBS="$work/built"
R CMD INSTALL "$(ls -t "$root"/dist/kmodels_*.tar.gz | head -n 1)"
Rscript -e 'stopifnot(startsWith(kmodels::kmodels_program(), Sys.getenv("R_LIBS")))' \
    -e 'source("manual.R"); source(system.file("doc", "new-method.R", package = "kmodels"))' > /dev/null

cd "$root/r"
Rscript -e 'library(testthat); found <- lintr::lint_package(); print(found); quit(status = length(found) > 0)'
