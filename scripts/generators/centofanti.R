# Synthetic curves whose groups differ on a part of the range only, after Centofanti et al., as a
# kmodels generator with true means. See docs/data-sources.md.
option <- function(name) {
  prefix <- paste0("^--", name, "=")
  as.numeric(sub(prefix, "", grep(prefix, commandArgs(TRUE), value = TRUE)))
}

# A row for each group: its first coefficients, in blocks of five. The others are 0.
blocks <- switch(option("scenario"),
  rbind(1.5, -1.5),
  rbind(c(3, 1.5), c(0, 1.5), c(0, -1.5)),
  rbind(c(1.5, 3, 1.5), c(1.5, 0, 1.5), c(-1.5, 0, -1.5), c(-1.5, -3, -1.5))
)
centres <- t(apply(blocks, 1, function(row) rep(c(row, numeric(6 - length(row))), each = 5)))
groups <- rep(seq_len(nrow(centres)), each = 50)
splines_at <- function(times) t(splines::bs(times, knots = 1:26 / 27, intercept = TRUE))
times <- seq(0, 1, length.out = 50)
mean_times <- seq(0, 1, length.out = 491)
write_rows <- function(rows) cat(rbind(matrix(sprintf("%.17g", t(rows)), ncol = nrow(rows)), "\n"))

input <- file("stdin", "r")
while (length(request <- readLines(input, 1)) > 0) {
  seed <- as.integer(sub("draw ", "", request))
  set.seed(seed)
  n <- length(groups)
  coefficients <- centres[groups, ] + rnorm(n * 30, sd = sqrt(option("variance")))
  cat("subjects", seed, 1, 0, "means\n")
  cat("curves", seed, n, length(times), 1, "y\n")
  write_rows(rbind(times))
  write_rows(cbind(groups, coefficients %*% splines_at(times) + rnorm(n * length(times))))
  cat("means", seed, nrow(centres), length(mean_times), "\n")
  write_rows(rbind(mean_times, centres %*% splines_at(mean_times)))
  flush(stdout())
}
