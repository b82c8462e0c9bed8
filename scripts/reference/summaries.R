# What R makes of the stored rows of the fixture study, which has failures and a constant column.
# Run `make reference` to write these values again.
fixtures <- "crates/kmodels/tests/fixtures"
rows <- read.csv(file.path(fixtures, "format-1", "study", "replicates.csv"))
metrics <- setdiff(names(rows)[-seq_len(match("status", names(rows)))], "message")
methods <- unique(rows$method)
standard_error <- function(x) sd(x) / sqrt(length(x))

summaries <- differences <- NULL
for (q in unique(rows$q)) for (a in seq_along(methods)) {
  own <- rows[rows$q == q & rows$method == methods[a], ]
  for (metric in metrics) {
    x <- as.numeric(na.omit(own[[metric]]))
    summaries <- rbind(summaries, data.frame(
      q, method = methods[a], metric, replicates = length(x), failed = sum(own$status == "failed"),
      mean = mean(x), mcse = standard_error(x),
      t(setNames(quantile(x), c("min", "q1", "median", "q3", "max")))
    ))
  }
  for (versus in methods[-seq_len(a)]) for (metric in metrics) {
    other <- rows[rows$q == q & rows$method == versus, ]
    d <- as.numeric(na.omit(own[[metric]] - other[[metric]]))
    # t.test() refuses differences that do not vary.
    interval <- if (isTRUE(sd(d) > 0)) t.test(d)$conf.int else rep(mean(d), 2)
    differences <- rbind(differences, data.frame(
      q, method = methods[a], versus, metric, pairs = length(d),
      failed = sum(own$status == "failed" | other$status == "failed"),
      difference = mean(d), mcse = standard_error(d), lower = interval[1], upper = interval[2]
    ))
  }
}
write.csv(summaries, file.path(fixtures, "r", "summary.csv"), row.names = FALSE, na = "")
write.csv(differences, file.path(fixtures, "r", "differences.csv"), row.names = FALSE, na = "")

freedom <- c(1, 2, 9, 499, 2000, 2001, 1e5, 1e7)
pairs <- sprintf("[%.0f,%.17g]", freedom, qt(0.975, freedom))
writeLines(sprintf("[%s]", paste(pairs, collapse = ",")), "crates/montecarlo/tests/reference/t.json")
