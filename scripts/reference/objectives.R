# The objectives that R's kmeans(), cluster::pam() and mclust reach on 24 varied synthetic data sets.
# Run `make reference` to write them again.
suppressPackageStartupMessages(library(mclust))
set.seed(1)
array_of <- function(items) paste0("[", paste(items, collapse = ","), "]")

# The log-likelihood of each form, on all the principal components; null where it has no fit.
likelihoods <- function(x, k) {
  scores <- prcomp(x)$x
  forms <- c("EII", "VII", "EEI", "VVI", "EEE", "VVV")
  fields <- vapply(forms, function(form) {
    fit <- Mclust(scores, G = k, modelNames = form, verbose = FALSE)
    sprintf('"%s":%s', form, if (is.null(fit)) "null" else sprintf("%.15g", fit$loglik))
  }, "")
  paste0("{", paste(fields, collapse = ","), "}")
}

cases <- vapply(1:24, function(case) {
  n <- c(30, 60, 100, 150)[case %% 4 + 1]
  p <- c(4, 5, 8)[case %% 3 + 1]
  k <- 2 + case %% 7
  groups <- sample(k, n, replace = TRUE, prob = seq_len(k)^(case %% 2))
  centres <- matrix(rnorm(k * p, sd = c(0, 1, 2, 4, 8)[case %% 5 + 1]), k)
  noise <- matrix(if (case %% 6 == 0) rt(n * p, 3) else rnorm(n * p), n)
  x <- round(centres[groups, ] + noise %*% diag(seq_len(p)^(-(case %/% 9))), 2)
  sprintf(
    '{"k":%d,"kmeans":%.15g,"pam":%.15g,"mclust":%s,"points":%s}',
    k,
    kmeans(x, k, nstart = 10, iter.max = 100)$tot.withinss,
    n * cluster::pam(x, k)$objective[["swap"]],
    likelihoods(x, k),
    array_of(apply(x, 1, array_of))
  )
}, "")
writeLines(array_of(cases), "crates/clusterers/tests/reference/objectives.json")
