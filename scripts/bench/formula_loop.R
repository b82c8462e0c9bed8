# Milliseconds per data set of a study in plain vectorised R: draw, kmeans with 10 starts, score.
# Usage: formula_loop.R DESIGN
source("scripts/reference/designs.R")
design <- get(commandArgs(TRUE))
invisible(score(design))
seconds <- replicate(3, system.time(for (replicate in 1:100) score(design))[["elapsed"]])
cat(10 * min(seconds))
