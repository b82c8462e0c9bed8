# Times mclust through run_study() on two threads, beside a plain R loop over the same data sets.
# The loop gets them ready drawn and smoothed. Usage: Rscript study.R PACKAGE.tar.gz
library_path <- tempfile()
dir.create(library_path)
install.packages(commandArgs(TRUE), library_path, repos = NULL, quiet = TRUE)
.libPaths(c(library_path, .libPaths()))
library(kmodels)
suppressPackageStartupMessages(library(mclust))

mixture <- function(x, k) Mclust(prcomp(x, rank. = 5)$x, G = k, verbose = FALSE)$classification
config <- list(
  replicates = 200, metrics = "ari", data = list(q = 0.05, noise = 0.1), methods = list(kind = "mixture")
)
seconds <- function(code) system.time(code)[["elapsed"]]

ours <- seconds(study <- run_study(config, list(mixture = mixture), threads = 2))
sets <- lapply(seq_len(config$replicates), replay, study = study)
score <- function(one) adjustedRandIndex(mixture(one$x, one$k), one$truth)
loop <- seconds(ari <- vapply(sets, score, 0))
stopifnot(isTRUE(all.equal(ari, study$replicates$ari)))
cat(sprintf("run_study() %.1f s, loop %.1f s, ratio %.2f\n", ours, loop, loop / ours))
