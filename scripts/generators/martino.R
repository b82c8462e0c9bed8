# Two groups of synthetic curves with 100 random components, after Martino et al., as a kmodels
# generator. See docs/data-sources.md.
n <- as.integer(sub("--n=", "", grep("^--n=", commandArgs(TRUE), value = TRUE)))

times <- seq(0, 1, length.out = 150)
component <- function(k) {
  sd <- if (k <= 3) (k + 1)^-0.5 else 1 / (k + 1)
  wave <- if (k %% 2 == 0) sin(k * pi * times) else cos((k - 1) * pi * times)
  sd * (if (k == 1) wave else sqrt(2) * wave)
}
components <- t(vapply(1:100, component, times))
groups <- rep_len(1:2, n)

input <- file("stdin", "r")
while (length(request <- readLines(input, 1)) > 0) {
  seed <- as.integer(sub("draw ", "", request))
  set.seed(seed)
  scores <- matrix(rnorm(n * 100), n)
  scores[groups == 2, 1:4] <- scores[groups == 2, 1:4] + 1
  values <- sweep(scores %*% components, 2, times * (1 - times), "+")
  cat("curves", seed, n, length(times), 1, "\n")
  cat(sprintf("%.17g", times), "\n")
  cat(rbind(groups, matrix(sprintf("%.17g", t(values)), ncol = n), "\n"))
  flush(stdout())
}
