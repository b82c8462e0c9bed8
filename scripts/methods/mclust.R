# A Gaussian mixture from R's mclust as a kmodels method. See docs/adding-a-method.md.
suppressPackageStartupMessages(library(mclust))

# With k = "own" in the config, k is 0 and BIC chooses among one to nine clusters.
fit_mixture <- function(x, k) {
  # Mixtures need a full-rank covariance, so they get the leading principal components.
  components <- prcomp(x, tol = 0.05, rank. = 5)$x
  Mclust(components, G = if (k > 0) k else 1:9, verbose = FALSE)
}

answer <- function(x, k, seed) {
  fit <- fit_mixture(x, k)
  means <- crossprod(fit$z, x) / colSums(fit$z)
  c(
    paste("means", seed, nrow(means), ncol(means)),
    apply(means, 1, paste, collapse = " "),
    paste(c("labels", seed, fit$classification), collapse = " ")
  )
}

input <- file("stdin", "r")
while (length(header <- readLines(input, 1)) > 0) {
  fields <- as.integer(strsplit(header, " ")[[1]][-1])
  names(fields) <- c("n", "p", "k", "seed")
  values <- scan(text = readLines(input, fields[["n"]]), quiet = TRUE)
  x <- matrix(values, nrow = fields[["n"]], byrow = TRUE)
  set.seed(fields[["seed"]])
  writeLines(tryCatch(
    answer(x, fields[["k"]], fields[["seed"]]),
    error = function(e) paste("error", fields[["seed"]], gsub("\n", " ", conditionMessage(e)))
  ))
  flush(stdout())
}
