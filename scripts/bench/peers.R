# R's side of `make bench`. Prints a line per file and peer: method, peer, seconds, labels.
library(cluster)
suppressPackageStartupMessages(library(mclust))
k <- 4
starts <- 10
repeats <- 5

reduced <- function(x, share = 0.95) {
  x <- sweep(x, 2, colMeans(x))
  axes <- eigen(crossprod(x), symmetric = TRUE)
  kept <- which(cumsum(axes$values) >= share * sum(axes$values))[1]
  x %*% axes$vectors[, seq_len(kept), drop = FALSE]
}
mixture <- function(x) {
  scores <- reduced(x, 0.99)
  forms <- if (ncol(scores) > 1) c("EII", "VII", "EEI", "VVI", "EEE", "VVV") else c("E", "V")
  Mclust(scores, G = k, modelNames = forms, verbose = FALSE)$classification
}
peers <- list(
  "kmeans R" = function(x) kmeans(x, k, nstart = starts, iter.max = 100)$cluster,
  "pam R-faster" = function(x) pam(x, k, variant = "faster", cluster.only = TRUE),
  "pam R-classic" = function(x) pam(x, k, cluster.only = TRUE),
  "fpca-kmeans R" = function(x) kmeans(reduced(x), k, nstart = starts, iter.max = 100)$cluster,
  "mixture mclust" = mixture,
  "ward R" = function(x) cutree(hclust(dist(x), "ward.D2"), k)
)

paths <- commandArgs(trailingOnly = TRUE)
for (seed in seq_along(paths)) {
  x <- as.matrix(read.csv(paths[seed])[, -1])
  for (name in names(peers)) {
    fastest <- Inf
    for (i in seq_len(repeats)) {
      set.seed(seed)
      started <- Sys.time()
      labels <- peers[[name]](x)
      fastest <- min(fastest, as.numeric(Sys.time() - started, units = "secs"))
    }
    cat(name, fastest, labels - 1, "\n")
  }
}
