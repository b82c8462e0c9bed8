# A source of data sets for kmodels. Write draw_curves, and put this in your config:
#
#   [data]
#   kind = "command"
#   command = ["Rscript", "my_data.R"]
#   options.n = [30, 100]

# `settings` is a list of the config's options. The random numbers are already seeded. Return
#   times:  a vector, or a matrix with a row for each curve;
#   values: a matrix with a curve in each row, where NA is a missing value;
#   groups: each curve's true group, or NA for a stray: numbers, or a factor with its levels in order.
draw_curves <- function(settings) {
  n <- if (is.null(settings$n)) 60 else settings$n
  times <- seq(0, 1, length.out = 50)
  groups <- rep_len(1:3, n)
  values <- outer(groups + rnorm(n, sd = 0.2), sin(pi * times)) + rnorm(n * 50, sd = 0.3)
  list(times = times, values = values, groups = groups)
}

# The rest talks to kmodels, and needs no change.
local({
  flags <- grep("^--[^=]+=", commandArgs(TRUE), value = TRUE)
  settings <- lapply(sub("^[^=]+=", "", flags), type.convert, as.is = TRUE)
  names(settings) <- sub("^--([^=]+)=.*", "\\1", flags)

  as_lines <- function(rows) {
    apply(matrix(sprintf("%.17g", rows), nrow(rows)), 1, paste, collapse = " ")
  }
  answer <- function(seed) {
    data <- draw_curves(settings)
    values <- as.matrix(data$values)
    times <- if (is.matrix(data$times)) data$times else t(data$times)
    if (is.character(data$groups)) stop("words have no order; give groups as factor(x, levels = ...)")
    groups <- as.numeric(data$groups)
    stopifnot(length(groups) == nrow(values), ncol(times) == ncol(values))
    shape <- paste("curves", seed, nrow(values), ncol(values), nrow(times))
    c(shape, as_lines(times), as_lines(cbind(groups, values)))
  }

  input <- file("stdin", "r")
  while (length(request <- readLines(input, 1)) > 0) {
    seed <- as.integer(sub("draw ", "", request))
    set.seed(seed)
    sink(stderr())
    reply <- tryCatch(
      answer(seed),
      error = function(e) paste("error", seed, gsub("\\s+", " ", conditionMessage(e)))
    )
    sink()
    writeLines(reply)
    flush(stdout())
  }
})
