# The objectives that R's kmeans() and cluster::pam() reach on 24 varied synthetic data sets.
# Run `make reference` to write them again.
set.seed(1)
array_of <- function(items) paste0("[", paste(items, collapse = ","), "]")

cases <- vapply(1:24, function(case) {
  n <- c(30, 60, 100, 150)[case %% 4 + 1]
  p <- c(4, 5, 8)[case %% 3 + 1]
  k <- 2 + case %% 7
  groups <- sample(k, n, replace = TRUE, prob = seq_len(k)^(case %% 2))
  centres <- matrix(rnorm(k * p, sd = c(0, 1, 2, 4, 8)[case %% 5 + 1]), k)
  noise <- matrix(if (case %% 6 == 0) rt(n * p, 3) else rnorm(n * p), n)
  x <- round(centres[groups, ] + noise %*% diag(seq_len(p)^(-(case %/% 9))), 2)
  sprintf(
    '{"k":%d,"kmeans":%.15g,"pam":%.15g,"points":%s}',
    k,
    kmeans(x, k, nstart = 10, iter.max = 100)$tot.withinss,
    n * cluster::pam(x, k)$objective[["swap"]],
    array_of(apply(x, 1, array_of))
  )
}, "")
writeLines(array_of(cases), "crates/clusterers/tests/reference/objectives.json")
