# mclust with its own K on the folders that `kmodels generate` wrote, scored in plain R. Their true
# means are the lines 0, 1 and 1.2 t on 0..1.
suppressPackageStartupMessages(library(mclust))

# Every way to pair each of the more with one of the fewer, which are all used.
best_matching <- function(errors) {
  if (nrow(errors) > ncol(errors)) errors <- t(errors)
  ways <- as.matrix(expand.grid(rep(list(seq_len(nrow(errors))), ncol(errors))))
  uses_all <- apply(ways, 1, function(way) length(unique(way)) == nrow(errors))
  min(apply(ways[uses_all, , drop = FALSE], 1, function(way) mean(errors[cbind(way, seq_along(way))])))
}

score <- function(folder) {
  x <- as.matrix(read.csv(file.path(folder, "curves.csv"), row.names = 1))
  truth <- read.csv(file.path(folder, "truth.csv"), row.names = 1)[rownames(x), "level"]
  fit <- Mclust(prcomp(x, tol = 0.05, rank. = 5)$x, verbose = FALSE)
  used <- sort(unique(fit$classification))
  means <- crossprod(fit$z, x) / colSums(fit$z)
  error <- function(group, cluster) {
    start <- means[cluster, 1] - c(0, 1, 0)[group]
    end <- means[cluster, ncol(x)] - c(0, 1, 1.2)[group]
    (start^2 + start * end + end^2) / 3
  }
  data.frame(
    ari = adjustedRandIndex(fit$classification, truth), chosen_k = length(used),
    k_correct = as.integer(length(used) == 3), mean_error = best_matching(outer(1:3, used, error))
  )
}

write.csv(do.call(rbind, lapply(commandArgs(TRUE), score)), row.names = FALSE)
