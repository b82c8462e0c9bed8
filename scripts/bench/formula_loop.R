# Milliseconds per data set of a study in plain vectorised R: draw, kmeans with 10 starts, score.
# Usage: formula_loop.R DESIGN
source("scripts/reference/designs.R")
design <- get(commandArgs(TRUE))
# R compiles a function in its first calls.
for (replicate in 1:10) score(design)
cat(10 * system.time(for (replicate in 1:100) score(design))[["elapsed"]])
