# A Gaussian mixture from R's mclust as a kmodels method. See docs/adding-a-method.md.
suppressPackageStartupMessages(library(mclust))

cluster_curves <- function(x, k) {
  # Mixtures need a full-rank covariance, so they get the leading principal components.
  components <- prcomp(x, tol = 0.05, rank. = 5)$x
  Mclust(components, G = k, verbose = FALSE)$classification
}

input <- file("stdin", "r")
while (length(header <- readLines(input, 1)) > 0) {
  fields <- as.integer(strsplit(header, " ")[[1]][-1])
  names(fields) <- c("n", "p", "k", "seed")
  values <- scan(text = readLines(input, fields[["n"]]), quiet = TRUE)
  x <- matrix(values, nrow = fields[["n"]], byrow = TRUE)
  set.seed(fields[["seed"]])
  reply <- tryCatch(
    c("labels", fields[["seed"]], cluster_curves(x, fields[["k"]])),
    error = function(e) c("error", fields[["seed"]], gsub("\n", " ", conditionMessage(e)))
  )
  cat(reply, "\n")
  flush(stdout())
}
